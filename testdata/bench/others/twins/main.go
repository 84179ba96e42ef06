// Twins holds a second program of each kind in ../../programs, as a Go programmer would write it.
// Each prints what the guest program of the same name prints.
//
//	twins NAME SIZE
package main

import (
	"fmt"
	"log"
	"os"
	"strconv"
)

var kernels = map[string]func(size int){
	"x366-rotor":      x366Rotor,
	"x366-marks":      x366Marks,
	"x366-modes":      x366Modes,
	"x366-messages":   x366Messages,
	"x366-heap":       x366Heap,
	"bof-caesar":      bofCaesar,
	"bof-machine":     bofMachine,
	"bof-distance":    bofDistance,
	"blackbox-digits": blackboxDigits,
}

func main() {
	if len(os.Args) != 3 || kernels[os.Args[1]] == nil {
		log.Fatal("usage: twins NAME SIZE")
	}
	size, err := strconv.Atoi(os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	kernels[os.Args[1]](size)
}

type random uint16

func (r *random) next() uint16 {
	*r = *r*25173 + 13849
	return uint16(*r)
}

func x366Rotor(rounds int) {
	table := make([]uint16, 2000)
	for i := range table {
		table[i] = uint16((2000 - i) * (2000 - i))
	}
	sum := uint16(1)
	for round := range rounds {
		for _, word := range table {
			if round%2 == 0 {
				sum += word
			} else {
				sum ^= word
			}
			sum += sum >> 5
		}
	}
	fmt.Println(int16(sum))
}

const students, papers = 120, 8

type class struct {
	marks   [students][papers]int
	scores  [students]int
	order   [students]int
	weights [papers]int
}

func (c *class) rank(seed *random) {
	for i := range students {
		c.scores[i], c.order[i] = 0, i
		for j, weight := range c.weights {
			c.marks[i][j] = int(seed.next()>>8) % 101
			c.scores[i] += c.marks[i][j] * weight
		}
	}
	for i := 1; i < students; i++ {
		who, j := c.order[i], i
		for ; j > 0 && c.scores[c.order[j-1]] < c.scores[who]; j-- {
			c.order[j] = c.order[j-1]
		}
		c.order[j] = who
	}
}

func (c *class) report() {
	for j := range papers {
		low, high, sum := 100, 0, 0
		for _, marks := range c.marks {
			low, high, sum = min(low, marks[j]), max(high, marks[j]), sum+marks[j]
		}
		fmt.Printf("%d\n%d\n", low*100+high, sum/students)
	}
	var bands [8]int
	ties := 0
	for i, who := range c.order {
		bands[min(c.scores[who]/300, 7)]++
		if i > 0 && c.scores[who] == c.scores[c.order[i-1]] && who > c.order[i-1] {
			ties++
		}
	}
	for _, count := range append(bands[:], ties) {
		fmt.Println(count)
	}
	for _, who := range c.order[:3] {
		passes := 0
		for j, mark := range c.marks[who] {
			if mark >= 50 && c.weights[j] > 1 {
				passes++
			}
		}
		fmt.Println(who*10 + passes)
	}
	fmt.Printf("%d\n%d\n", c.scores[c.order[students/2]], c.scores[c.order[0]]-c.scores[c.order[students-1]])
}

func x366Marks(rounds int) {
	var c class
	for j := range c.weights {
		c.weights[j] = j*j%7 + 1
	}
	seed, total := random(1), int16(0)
	for range rounds {
		c.rank(&seed)
		for _, who := range c.order {
			total = total*31 + int16(who)
		}
	}
	c.report()
	fmt.Println(total)
}

func mode(values []uint16) (best int, times int16) {
	var counts [32]int16
	for i, value := range values[1:] {
		counts[(values[i]+value)&31]++
	}
	for i, count := range counts {
		if count > counts[best] {
			best = i
		}
	}
	return best, counts[best]
}

func x366Modes(rounds int) {
	values := make([]uint16, 1001)
	seed, total := random(1), int16(0)
	for range rounds {
		for i := range values {
			values[i] = seed.next() >> 8
		}
		for i := 1; i < 5; i++ {
			best, times := mode(values[:i*250+1])
			total = total*31 + int16(best) + times
		}
	}
	fmt.Println(total)
}

func x366Messages(rounds int) {
	var slots [256][]uint16
	seed, sum := random(1), uint16(0)
	for range rounds * 1000 {
		n := seed.next()
		if old := slots[n>>8]; old != nil {
			sum += old[0]
		}
		message := make([]uint16, n>>4&7+1)
		for i := range message {
			message[i] = n + uint16(len(message)-i)
		}
		slots[n>>8] = message
	}
	fmt.Println(int16(sum))
}

type heap struct{ items []int16 }

func (h *heap) less(a, b int) bool { return h.items[a] < h.items[b] }

func (h *heap) swap(a, b int) { h.items[a], h.items[b] = h.items[b], h.items[a] }

func (h *heap) insert(value int16) {
	h.items = append(h.items, value)
	for i := len(h.items) - 1; i > 0 && h.less(i, (i-1)/2); i = (i - 1) / 2 {
		h.swap(i, (i-1)/2)
	}
}

func (h *heap) smaller(i int) int {
	child := 2*i + 1
	if child+1 < len(h.items) && h.less(child+1, child) {
		return child + 1
	}
	return child
}

func (h *heap) take() int16 {
	least, last := h.items[0], len(h.items)-1
	h.swap(0, last)
	h.items = h.items[:last]
	for i, child := 0, h.smaller(0); child < last && h.less(child, i); i, child = child, h.smaller(child) {
		h.swap(child, i)
	}
	return least
}

func x366Heap(rounds int) {
	var h heap
	seed, total := random(1), int16(0)
	for range rounds {
		for len(h.items) < 500 {
			h.insert(int16(seed.next() >> 2))
		}
		for len(h.items) > 0 {
			total = total*31 + h.take()
		}
	}
	fmt.Println(total)
}

func bofCaesar(rounds int) {
	text := make([]byte, 4000)
	var sum uint64
	for round := rounds; round > 0; round-- {
		shift := byte(round)
		for i, letter := range text {
			shift += letter + byte(len(text)-i)
			text[i] = shift
			sum += uint64(shift)
		}
	}
	fmt.Println(sum)
}

const (
	opAdd = iota
	opMul
	opSwap
	opMix
	opFold
	opMask
	opSkip
	opAgain
)

type instruction struct{ op, operand uint64 }

func interpret(program []instruction, rounds int) uint64 {
	a, b := uint64(0), uint64(1)
	for pc := 0; ; {
		in := program[pc]
		pc++
		switch in.op {
		case opAdd:
			a += in.operand
		case opMul:
			a *= in.operand
		case opSwap:
			a, b = b, a
		case opMix:
			a += b
		case opFold:
			a += a >> 29
		case opMask:
			a &= in.operand
		case opSkip:
			if int64(a) >= int64(in.operand) {
				pc++
			}
		case opAgain:
			if rounds--; rounds == 0 {
				return a + b
			}
			pc = 0
		}
	}
}

func bofMachine(rounds int) {
	fmt.Println(interpret([]instruction{
		{opAdd, 7}, {opMul, 1000003}, {opFold, 0}, {opMix, 0}, {opSwap, 0}, {opMask, 0xFFFFFFFF},
		{opSkip, 100}, {opAdd, 5}, {opMix, 0}, {opSwap, 0}, {opAgain, 0},
	}, rounds))
}

func distance(a, b, row []int) int {
	for j := range row {
		row[j] = j
	}
	for i, x := range a {
		corner := row[0]
		row[0] = i + 1
		for j, y := range b {
			cost := corner
			if x != y {
				cost++
			}
			corner = row[j+1]
			row[j+1] = min(cost, min(corner, row[j])+1)
		}
	}
	return row[len(b)]
}

func bofDistance(rounds int) {
	letters, row := make([]int, 600), make([]int, 301)
	seed, total := uint64(1), uint64(0)
	for range rounds {
		for i := range letters {
			seed = seed*6364136223846793005 + 1442695040888963407
			letters[i] = int(seed >> 62)
		}
		total = total*31 + uint64(distance(letters[:300], letters[300:], row))
	}
	fmt.Println(total)
}

func digitSum(n, base int64) (sum int64) {
	for ; n != 0; n /= base {
		sum += n % base
	}
	return sum
}

func blackboxDigits(count int) {
	var sum int64
	for n := int64(count); n > 0; n-- {
		sum += digitSum(n, 10) + digitSum(n, 16)
		sum += sum % 97
	}
	fmt.Println(sum)
}
