package grade

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/vm2go/vm2go/cmd/internal/words"
	"github.com/vm2go/vm2go/runtime/host"
	"github.com/vm2go/vm2go/runtime/process"
)

// ReportMarks returns marks in one of the [FormatNames]. It makes their text printable.
func ReportMarks(format string, marks []Mark) (string, error) {
	for i := range marks {
		m := &marks[i]
		m.Student, m.ID = host.Printable(m.Student), host.Printable(m.ID)
		for j := range m.Exercises {
			e := &m.Exercises[j]
			e.File, e.Remark = host.Printable(e.File), host.Printable(e.Remark)
			makePrintable(e.Results)
		}
	}
	write := map[string]func(io.Writer, []Mark) error{
		"text": writeMarkTable, "json": writeMarkJSON, "csv": writeGradebook, "junit": writeMarkJUnit, "gradescope": writeMarkGradescope,
	}[format]
	var out strings.Builder
	err := write(&out, marks)
	return out.String(), err
}

func number(points float64) string { return strconv.FormatFloat(rounded(points), 'f', -1, 64) }

func (e *ExerciseMark) title(check string) string { return strings.TrimPrefix(e.Name+": "+check, ": ") }

// reason gives the first failure of each exercise.
func (m *Mark) reason() string {
	var reasons []string
	for _, e := range m.Exercises {
		first := slices.IndexFunc(e.Results, func(r Result) bool { return !r.Passed })
		if first < 0 {
			continue
		}
		r := e.Results[first]
		if !r.refused {
			r.Reason = r.Case + ": " + r.Reason
		}
		reasons = append(reasons, e.title(r.Reason))
	}
	return strings.Join(reasons, "; ")
}

func (m *Mark) remarks() string {
	var remarks []string
	for _, e := range m.Exercises {
		if e.Remark != "" && !slices.Contains(remarks, e.Remark) {
			remarks = append(remarks, e.Remark)
		}
	}
	return strings.Join(remarks, "; ")
}

func writeMarkTable(w io.Writer, marks []Mark) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	total := 0.0
	for _, m := range marks {
		score, most := m.points()
		total += score
		notes := []string{map[bool]string{true: "late"}[m.Late], m.reason(), m.remarks()}
		note := strings.Join(slices.DeleteFunc(notes, func(text string) bool { return text == "" }), "; ")
		fmt.Fprintln(table, strings.TrimSpace(fmt.Sprintf("%s\t%s/%s  %s", m.Student, number(score), number(most), note)))
	}
	fmt.Fprintf(table, "\n%s, with a mean of %s\n", words.Count(len(marks), "student"), number(total/float64(len(marks))))
	for i, check := range hardestChecks(marks) {
		if i == 0 {
			fmt.Fprintln(table, "most often failed, by programs that ran:")
		}
		fmt.Fprintf(table, "  %s\t%s\n", check.title, words.Count(check.failures, "student"))
	}
	return table.Flush()
}

type failedCheck struct {
	title    string
	failures int
}

func hardestChecks(marks []Mark) (checks []failedCheck) {
	const most = 5
	for i, e := range marks[0].Exercises {
		for j, r := range e.Results {
			check := failedCheck{title: e.title(r.Case)}
			for _, m := range marks {
				own := m.Exercises[i].Results[j]
				check.failures += bit(!own.Passed && !own.refused)
			}
			if check.failures > 0 {
				checks = append(checks, check)
			}
		}
	}
	slices.SortStableFunc(checks, func(a, b failedCheck) int { return b.failures - a.failures })
	return checks[:min(len(checks), most)]
}

func writeMarkJSON(w io.Writer, marks []Mark) error {
	type exercise struct {
		Name  string  `json:"name,omitempty"`
		File  string  `json:"file,omitempty"`
		Score float64 `json:"score"`
		Most  float64 `json:"max_score"`
	}
	type row struct {
		Version   int        `json:"version"`
		Student   string     `json:"student"`
		ID        string     `json:"id,omitempty"`
		Late      bool       `json:"late,omitempty"`
		Score     float64    `json:"score"`
		Most      float64    `json:"max_score"`
		Reason    string     `json:"reason,omitempty"`
		Note      string     `json:"note,omitempty"`
		Exercises []exercise `json:"exercises"`
	}
	encoder := json.NewEncoder(w)
	for _, m := range marks {
		r := row{Version: 1, Student: m.Student, ID: m.ID, Late: m.Late, Reason: m.reason(), Note: m.remarks()}
		r.Score, r.Most = m.points()
		for _, e := range m.Exercises {
			score, most := e.points()
			r.Exercises = append(r.Exercises, exercise{Name: e.Name, File: e.File, Score: rounded(score), Most: rounded(most)})
		}
		if err := encoder.Encode(r); err != nil {
			return err
		}
	}
	return nil
}

func writeGradebook(w io.Writer, marks []Mark) error {
	rows := [][]string{{"student", "id", "late", "score", "max_score", "reason", "note"}}
	several := len(marks[0].Exercises) > 1
	for i, m := range marks {
		score, most := m.points()
		row := []string{asCell(m.Student), asCell(m.ID), map[bool]string{true: "late"}[m.Late], number(score), number(most), asCell(m.reason()), asCell(m.remarks())}
		for _, e := range m.Exercises {
			if several && i == 0 {
				rows[0] = append(rows[0], asCell(e.Name))
			}
			if score, _ := e.points(); several {
				row = append(row, number(score))
			}
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func writeMarkJUnit(w io.Writer, marks []Mark) error {
	suites := make([][]Result, len(marks))
	for i, m := range marks {
		for _, e := range m.Exercises {
			for _, r := range e.Results {
				r.File, r.Case = m.Student, e.title(r.Case)
				suites[i] = append(suites[i], r)
			}
		}
	}
	return writeJUnit(w, suites)
}

func writeMarkGradescope(w io.Writer, marks []Mark) error {
	report := gradescopeReport{Output: marks[0].remarks()}
	for _, e := range marks[0].Exercises {
		for _, r := range e.Results {
			report.add(e.title(r.Case), r, e.Share)
		}
	}
	return report.write(w)
}

const feedbackHeading = "Feedback from vm2go grade, format 1\n"

var unsafeInName = regexp.MustCompile(`[^\pL\pN_-]+`)

// WriteFeedback writes a file for each student, of marks that have been reported.
func WriteFeedback(dir string, marks []Mark) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("%s: %w", dir, host.Cause(err))
	}
	paths := make([]string, len(marks))
	taken := map[string]bool{}
	for i, m := range marks {
		stem := cmp.Or(strings.Trim(unsafeInName.ReplaceAllString(fmt.Sprintf("%.40s_%.20s", m.Student, m.ID), "_"), "_-"), "student")
		name := stem
		for n := 2; taken[strings.ToLower(name)]; n++ {
			name = fmt.Sprintf("%s-%d", stem, n)
		}
		taken[strings.ToLower(name)] = true
		paths[i] = filepath.Join(dir, name+".txt")
		if err := process.Replaceable(paths[i], "feedback", process.StartsWith("Feedback from vm2go grade")); err != nil {
			return err
		}
	}
	for i, m := range marks {
		if err := process.WriteFile(paths[i], m.feedback(), 0o666); err != nil {
			return err
		}
	}
	return nil
}

func (m *Mark) feedback() []byte {
	text := bytes.NewBufferString(feedbackHeading)
	score, most := m.points()
	fmt.Fprintf(text, "\n%s: %s of %s\n", m.Student, number(score), number(most))
	for _, e := range m.Exercises {
		score, most := e.points()
		fmt.Fprintf(text, "\n%s: %s of %s\n", cmp.Or(e.Name, e.File, "the program"), number(score), number(most))
		if e.Remark != "" {
			fmt.Fprintf(text, "  %s\n", e.Remark)
		}
		for _, r := range e.Results {
			explanation := strings.ReplaceAll(cmp.Or(r.explanation(), "passed"), "\n", "\n      ")
			if r.refused {
				fmt.Fprintf(text, "  %s\n", explanation)
				break
			}
			fmt.Fprintf(text, "  %s: %s\n", r.Case, explanation)
		}
	}
	return text.Bytes()
}
