package grade

import (
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/runtime/host"
)

// formats holds the formats by name. Each takes results that have been made printable.
var formats = map[string]func(w io.Writer, programs [][]Result) error{"text": writeText, "json": writeJSON, "csv": writeCSV, "junit": writeJUnit, "gradescope": writeGradescope}

// FormatNames lists the formats.
func FormatNames() []string { return slices.Sorted(maps.Keys(formats)) }

// Report returns results in a format. Nothing in it that came from a submission can drive a terminal.
func Report(format string, programs [][]Result) (string, error) {
	for _, results := range programs {
		makePrintable(results)
	}
	var out strings.Builder
	err := formats[format](&out, programs)
	return out.String(), err
}

func makePrintable(results []Result) {
	for i := range results {
		r := &results[i]
		r.File = host.Printable(r.File)
		r.Case = host.Printable(r.Case)
		r.Reason = host.Printable(r.Reason)
		lines := strings.Split(r.Detail, "\n")
		for j, line := range lines {
			lines[j] = host.Printable(line)
		}
		r.Detail = strings.Join(lines, "\n")
	}
}

// Failures counts the results that did not pass.
func Failures(results []Result) (count int) {
	for _, r := range results {
		if !r.Passed {
			count++
		}
	}
	return count
}

func (r Result) explanation() string { return strings.TrimSpace(r.Reason + "\n" + r.Detail) }

func writeText(w io.Writer, programs [][]Result) error {
	perfect := 0
	for _, results := range programs {
		if writeFailures(w, results); Failures(results) == 0 {
			perfect++
		}
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, results := range programs {
		verdict, reason := "ok", ""
		if first := slices.IndexFunc(results, func(r Result) bool { return !r.Passed }); first >= 0 {
			verdict = "FAIL"
			reason, _, _ = strings.Cut(results[first].Reason, ": ")
			reason = "  " + results[first].Case + ": " + reason
		}
		fmt.Fprintf(table, "%s\t%s\t%d/%d%s\n", verdict, results[0].File, len(results)-Failures(results), len(results), reason)
	}
	all := slices.Concat(programs...)
	fmt.Fprintf(table, "%d of %s passed, and %d of %s passed every case\n",
		len(all)-Failures(all), words.Count(len(all), "run"), perfect, words.Count(len(programs), "program"))
	return table.Flush()
}

// writeFailures explains a program's first few different failures.
func writeFailures(w io.Writer, results []Result) {
	const most = 3
	var shown []string
	for _, r := range results {
		if !r.Passed && len(shown) < most && !slices.Contains(shown, r.Reason) {
			shown = append(shown, r.Reason)
			fmt.Fprintf(w, "%s, case %s: %s\n\n", r.File, r.Case, strings.ReplaceAll(r.explanation(), "\n", "\n    "))
		}
	}
}

func writeJSON(w io.Writer, programs [][]Result) error {
	encoder := json.NewEncoder(w)
	for _, r := range slices.Concat(programs...) {
		if err := encoder.Encode(struct {
			Version      int    `json:"version"`
			File         string `json:"file"`
			Case         string `json:"case"`
			Passed       bool   `json:"passed"`
			Reason       string `json:"reason"`
			Instructions uint64 `json:"instructions"`
			Detail       string `json:"detail,omitempty"`
		}{1, r.File, r.Case, r.Passed, r.Reason, r.Instructions, r.Detail}); err != nil {
			return err
		}
	}
	return nil
}

// asCell keeps a spreadsheet from taking text for a formula, also where it splits cells at semicolons.
func asCell(text string) string {
	parts := strings.Split(text, ";")
	for i, part := range parts {
		if start := strings.TrimLeft(part, ` "`); start != "" && strings.ContainsRune("=+-@＝＋－＠", []rune(start)[0]) {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}

func writeCSV(w io.Writer, programs [][]Result) error {
	rows := [][]string{{"file", "case", "passed", "reason", "instructions"}}
	for _, r := range slices.Concat(programs...) {
		rows = append(rows, []string{asCell(r.File), asCell(r.Case), strconv.FormatBool(r.Passed), asCell(r.Reason), strconv.FormatUint(r.Instructions, 10)})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func writeJUnit(w io.Writer, programs [][]Result) error {
	type failure struct {
		Message string `xml:"message,attr"`
		Text    string `xml:",chardata"`
	}
	type testCase struct {
		Class   string   `xml:"classname,attr"`
		Name    string   `xml:"name,attr"`
		Failure *failure `xml:"failure"`
	}
	type suite struct {
		Name     string     `xml:"name,attr"`
		Tests    int        `xml:"tests,attr"`
		Failures int        `xml:"failures,attr"`
		Errors   int        `xml:"errors,attr"`
		Cases    []testCase `xml:"testcase"`
	}
	var document struct {
		XMLName xml.Name `xml:"testsuites"`
		Suites  []suite  `xml:"testsuite"`
	}
	for _, results := range programs {
		s := suite{Name: results[0].File, Tests: len(results), Failures: Failures(results)}
		for _, r := range results {
			// Readers take what follows the last dot for the class.
			c := testCase{Class: strings.ReplaceAll(r.File, ".", "_"), Name: r.Case}
			if !r.Passed {
				c.Failure = &failure{Message: r.Reason, Text: r.explanation()}
			}
			s.Cases = append(s.Cases, c)
		}
		document.Suites = append(document.Suites, s)
	}
	encoded, err := xml.MarshalIndent(document, "", "  ")
	fmt.Fprintf(w, "%s%s\n", xml.Header, encoded)
	return err
}

// A gradescopeReport is an autograder's results.json.
type gradescopeReport struct {
	Score        float64          `json:"score"`
	Output       string           `json:"output,omitempty"`
	OutputFormat string           `json:"output_format,omitempty"`
	Tests        []gradescopeTest `json:"tests"`
}

type gradescopeTest struct {
	Name         string  `json:"name"`
	NameFormat   string  `json:"name_format"`
	Score        float64 `json:"score"`
	MaxScore     float64 `json:"max_score"`
	Status       string  `json:"status"`
	Output       string  `json:"output"`
	OutputFormat string  `json:"output_format"`
	Visibility   string  `json:"visibility,omitempty"`
}

func (g *gradescopeReport) add(name string, r Result, points float64) {
	t := gradescopeTest{Name: name, NameFormat: "text", MaxScore: rounded(points), Status: "failed", Output: r.explanation(), OutputFormat: "text"}
	if r.Passed {
		t.Score, t.Status = t.MaxScore, "passed"
		g.Score += points
	}
	if r.hidden {
		t.Visibility = "after_published"
	}
	g.Tests = append(g.Tests, t)
}

func (g *gradescopeReport) write(w io.Writer) error {
	if g.Score = rounded(g.Score); g.Output != "" {
		g.OutputFormat = "text"
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(g)
}

// writeGradescope gives a point for each case.
func writeGradescope(w io.Writer, programs [][]Result) error {
	report := gradescopeReport{Tests: []gradescopeTest{}}
	if programs == nil {
		report.Output = "The hand-in holds no program."
	}
	for _, r := range slices.Concat(programs...) {
		if len(programs) > 1 {
			r.Case = r.File + ": " + r.Case
		}
		report.add(r.Case, r, 1)
	}
	return report.write(w)
}
