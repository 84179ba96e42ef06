package ir

// Dominators is the dominator tree of a tidy function.
type Dominators struct {
	parent   []*Block
	children [][]*Block
	// A block dominates those whose preorder number is in its [first, last].
	first, last []int
}

// Dominators computes the tree, by the iterative method of Cooper, Harvey and Kennedy.
func (f *Func) Dominators() *Dominators {
	n := len(f.Blocks)
	d := &Dominators{make([]*Block, n), make([][]*Block, n), make([]int, n), make([]int, n)}
	entry := f.Blocks[0]
	d.parent[0] = entry
	for changed := true; changed; {
		changed = false
		for _, b := range f.Blocks[1:] {
			var parent *Block
			for _, pred := range b.Preds {
				if d.parent[pred.ID] != nil {
					parent = d.Common(parent, pred)
				}
			}
			if d.parent[b.ID] != parent {
				d.parent[b.ID], changed = parent, true
			}
		}
	}
	for _, b := range f.Blocks[1:] {
		parent := d.parent[b.ID].ID
		d.children[parent] = append(d.children[parent], b)
	}
	d.number(entry, 0)
	return d
}

func (d *Dominators) number(b *Block, next int) int {
	d.first[b.ID] = next
	for _, child := range d.children[b.ID] {
		next = d.number(child, next+1)
	}
	d.last[b.ID] = next
	return next
}

// Parent returns a block's immediate dominator. The entry is its own.
func (d *Dominators) Parent(b *Block) *Block { return d.parent[b.ID] }

// Children returns the blocks that b immediately dominates, in reverse postorder.
func (d *Dominators) Children(b *Block) []*Block { return d.children[b.ID] }

// Dominates reports whether every path to b passes a. A nil a, the block of a constant, does.
func (d *Dominators) Dominates(a, b *Block) bool {
	return a == nil || d.first[a.ID] <= d.first[b.ID] && d.first[b.ID] <= d.last[a.ID]
}

// Common returns the nearest block that dominates both, or b if a is nil.
func (d *Dominators) Common(a, b *Block) *Block {
	for a != nil && a != b {
		if a.ID > b.ID {
			a = d.parent[a.ID]
		} else {
			b = d.parent[b.ID]
		}
	}
	return b
}
