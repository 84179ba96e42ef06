package structure

import "slices"

// A Stmt is a statement: a [Simple], an [If], a [For], a [Switch], a [Jump] or a [Label].
type Stmt interface{ isStmt() }

// An Origin is where a statement comes from, and what its author said of it.
type Origin struct {
	// Line is 0 if it is not known.
	Line int
	// Checks is set if it can end the run, which is then blamed on that line.
	Checks bool
	Above  []string
	Beside string
}

// canShareLine reports whether one statement can stand for both, and still be blamed on the right line.
func (o Origin) canShareLine(other Origin) bool {
	return !o.Checks || !other.Checks || o.Line == other.Line
}

// join returns the origin of a statement that also does what other's did.
func (o Origin) join(other Origin) Origin {
	if other.Checks {
		o.Line, o.Checks = other.Line, true
	}
	o.Above = slices.Concat(o.Above, other.Above)
	if o.Beside != "" && other.Beside != "" {
		o.Beside += "; "
	}
	o.Beside += other.Beside
	return o
}

// A Simple is a statement that holds no other.
type Simple struct {
	Origin
	Code string
	// Assigns is the variable that it sets, if that is all that it does. Counts is set if it adds a constant to it.
	Assigns string
	Counts  bool
	// Definition is the same statement with :=, which declares the variables in Defines.
	Definition string
	Defines    []string
}

// An If may start with a simple statement, Init.
type If struct {
	Origin
	Init       string
	Cond       *Cond
	Then, Else []Stmt
}

// A For is a loop. Each part of its header may be missing.
type For struct {
	Origin
	Init *Simple
	Post string
	Cond *Cond
	Body []Stmt
}

// A Switch chooses a case by the value of Subject.
type Switch struct {
	Origin
	Subject string
	Cases   []Case
}

// A Case without Values is the default.
type Case struct {
	Values []string
	Body   []Stmt
}

// A Jump is a break, a continue or a goto. To is nil if it needs no label.
type Jump struct {
	Keyword string
	To      *Label
}

// A Label stands before the statement that it names.
type Label struct {
	// Wish is the name that it would like, and Name is for the printer to fill in.
	Wish, Name string
	// used is set if any jump names it, and entered if a goto does.
	used, entered bool
}

func (*Simple) isStmt() {}
func (*If) isStmt()     {}
func (*For) isStmt()    {}
func (*Switch) isStmt() {}
func (*Jump) isStmt()   {}
func (*Label) isStmt()  {}

// ElseIf returns the if that is all of s's else, or nil.
func (s *If) ElseIf() *If {
	if len(s.Else) != 1 {
		return nil
	}
	inner, _ := s.Else[0].(*If)
	return inner
}

// depthOf returns how deeply statements are indented.
func depthOf(list []Stmt) (depth int) {
	for _, s := range list {
		switch s := s.(type) {
		case *If:
			for ; s.ElseIf() != nil; s = s.ElseIf() {
				depth = max(depth, 1+depthOf(s.Then))
			}
			depth = max(depth, 1+depthOf(s.Then), 1+depthOf(s.Else))
		case *For:
			depth = max(depth, 1+depthOf(s.Body))
		case *Switch:
			for _, c := range s.Cases {
				depth = max(depth, 1+depthOf(c.Body))
			}
		}
	}
	return depth
}
