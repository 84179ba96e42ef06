package cmm

// stack follows how much of the stack each function uses. The nil function is the code before main.
type stack struct {
	uses    map[*function]*stackUse
	current *stackUse
	height  int
}

type stackUse struct {
	most  int
	calls []callSite
}

type callSite struct {
	callee *function
	height int
}

const wordSize = 2

func (s *stack) enter(fn *function) {
	s.current, s.height = new(stackUse), 0
	s.uses[fn] = s.current
}

func (s *stack) grow(bytes int) {
	s.height += bytes
	s.current.most = max(s.current.most, s.height)
}

func (g *generator) push(register string) {
	g.emit("PUSH %s", register)
	g.grow(wordSize)
}

func (g *generator) pop(register string) {
	g.emit("POP %s", register)
	g.grow(-wordSize)
}

func (g *generator) callFunction(fn *function) {
	g.emit("CALL %s", g.labels[fn.name.text])
	g.current.calls = append(g.current.calls, callSite{callee: fn, height: g.height + wordSize})
}

// measure returns the bytes of the deepest chain of calls, and whether any function can reach itself.
func (s *stack) measure(f *file) (depth int, recursive bool) {
	const open = -1
	depths := map[*function]int{}
	var visit func(*function) int
	visit = func(fn *function) int {
		if known, seen := depths[fn]; seen {
			recursive = recursive || known == open
			return known
		}
		depths[fn] = open
		most := s.uses[fn].most
		for _, site := range s.uses[fn].calls {
			most = max(most, site.height+visit(site.callee))
		}
		depths[fn] = most
		return most
	}
	for _, fn := range f.functions {
		visit(fn)
	}
	return visit(nil), recursive
}
