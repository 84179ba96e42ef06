package cmm

import (
	"cmp"
	"strings"

	"github.com/vm2go/vm2go/frontend/internal/asm"
)

const (
	useInt   = "use int, which has 16 bits and a sign"
	leaveOut = "leave it out"
	noFields = "use separate variables, or an array for each field"
	ownCode  = "write a function of your own for it"
)

// instead says what to write for each thing that C has and C-- lacks.
var instead = map[string]string{
	"for":      "write i = 0; while (i < n) { ...; i = i + 1; }",
	"do":       "write int again = 1; while (again) { ...; again = condition; }",
	"switch":   "write if (x == 1) { ... } else if (x == 2) { ... }",
	"case":     "write if and else if, as for a switch",
	"break":    "test a flag in the loop's condition, as in while (i < n && !done), or return",
	"continue": "put the rest of the loop's body inside an if",
	"goto":     "use while and if, or a function and return",

	"an empty statement": "leave this ; out, or write { } for a body that does nothing",

	"++": "write i = i + 1;", "--": "write i = i - 1;", "?:": "write if (c) x = a; else x = b;",
	"the comma operator": "write two statements", "unary +": leaveOut,
	"binary &": "for both conditions write &&, and for the low bits x % 2, x % 4 and so on",
	"|":        "for either condition write ||, and add bits that do not overlap with +",
	"^":        "for conditions write !a != !b, and take bits apart with / and %",
	"~":        "write -x - 1", "<<": "multiply, as in x * 2", ">>": "divide, as in x / 2",
	"sizeof": "write the number: an int takes 2 bytes, and a char 1",
	"casts":  "leave the cast out, since any value goes into any variable",
	".":      noFields, "->": noFields,

	"[] after anything but a name": "put the pointer into a variable first, or write *(p + i)",
	"assignment as a value":        "make the assignment a statement of its own; to compare, write ==",

	"void": "write int for a function that returns nothing, and f() for one that takes nothing",
	"long": useInt, "short": useInt, "unsigned": useInt, "signed": useInt, "float": useInt, "double": useInt,
	"bool": "use int, with 0 and 1", "const": leaveOut, "static": "leave it out, and make a static local a global", "extern": leaveOut,
	"struct": noFields, "union": noFields, "enum": "declare a global for each value, as in int red = 0;", "typedef": "write the type itself",

	"int**":          "keep the address in an int*, since types are not checked",
	"two dimensions": "use one array, and write a[row * width + column]",

	"a prototype":                   "leave it out: a function can be called above where it is written",
	"int a, b;":                     "declare each by itself: int a; int b;",
	"a parameter int a[]":           "write int* a",
	"a size that is not one number": "write the number itself, as in int a[10];",
	"a list for a local":            "make the array a global, or set its elements one by one",
	"a comma that ends a list":      leaveOut,

	"/*": "start each line of a comment with //", "#include": "leave the line out: the built-ins need none",
	"#define": "declare a global, as in int size = 10;", "fractions": "use whole numbers, scaled if need be",
	"suffixes on numbers": "write only the digits", "two strings side by side": "write them as one",
}

// library says what to write for the names that C's library has.
var library = map[string]string{
	"printf": "call print_string, print_int and print_char", "scanf": "write n = read_int(); or c = read_char();",
	"puts": `write print_string(s); print_char('\n');`, "putchar": "call print_char", "getchar": "call read_char, which gives 0 at the end",
	"malloc": "use a global array", "calloc": "use a global array", "realloc": "use a global array", "free": leaveOut,
	"NULL": "write 0", "true": "write 1", "false": "write 0", "EOF": "write 0, which read_char gives at the end",
	"strlen": ownCode, "strcpy": ownCode, "strcmp": ownCode, "strcat": ownCode, "memset": ownCode, "memcpy": ownCode, "atoi": ownCode,
	"abs": ownCode, "rand": ownCode, "sqrt": ownCode, "pow": ownCode, "isdigit": ownCode, "isalpha": ownCode, "toupper": ownCode,
	"tolower": ownCode, "gets": "call read_char in a loop", "fgets": "call read_char in a loop",
	"fprintf": "call print_string, print_int and print_char", "sprintf": ownCode,
}

var (
	statementWords = strings.Fields("for do switch case break continue goto")
	typeWords      = strings.Fields("void long short unsigned signed float double bool const static extern struct union enum typedef")
)

func refusal(at asm.Token, what, advice string) error {
	return at.Errorf("C-- lacks %s: %s", what, advice)
}

func lacks(at asm.Token, what string) error {
	if operator, compound := strings.CutSuffix(what, "="); compound {
		return refusal(at, what, "write x = x "+operator+" y;")
	}
	if what == "/*" {
		return refusal(at, "/* comments", instead[what])
	}
	return refusal(at, what, cmp.Or(instead[what], library[what]))
}

// declaredNames returns the names that the program declares anywhere.
func declaredNames(tokens []token) map[string]bool {
	declared := map[string]bool{}
	for i, t := range tokens[:len(tokens)-1] {
		if t.kind != name || i == 0 || !tokens[i+1].is("(", "[", "=", ";", ",", ")") {
			continue
		}
		if before := tokens[i-1]; before.is("int", "char") || before.is("*") && i > 1 && tokens[i-2].is("int", "char") {
			declared[t.text] = true
		}
	}
	return declared
}

// reportLibrary names the uses of C's library in a program that cannot be checked.
func reportLibrary(source *asm.Source, tokens []token) {
	declared := declaredNames(tokens)
	for _, t := range tokens {
		if t.kind == name && library[t.text] != "" && !declared[t.text] {
			source.Report(lacks(t.at, t.text))
		}
	}
}
