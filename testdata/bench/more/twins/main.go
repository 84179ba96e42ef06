// Twins holds the further benchmark kernels as a Go programmer would write them.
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
	"x366-matrix":    x366Matrix,
	"x366-search":    x366Search,
	"x366-states":    x366States,
	"x366-life":      x366Life,
	"x366-bubble":    x366Bubble,
	"x366-tally":     x366Tally,
	"blackbox-slots": blackboxSlots,
	"bof-matrix":     bofMatrix,
	"bof-hash":       bofHash,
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

func x366Matrix(rounds int) {
	var a, b, c [32][32]uint16
	seed := random(1)
	for _, m := range []*[32][32]uint16{&a, &b} {
		for i := range 32 * 32 {
			m[i/32][i%32] = seed.next()
		}
	}
	for range rounds {
		for i := range 32 {
			for j := range 32 {
				var sum uint16
				for k := range 32 {
					sum += a[i][k] * b[k][j]
				}
				c[i][j] = sum | 1
			}
		}
		a = c
	}
	fmt.Println(int16(c[31][31]))
}

func startsWith(text, prefix []byte) bool {
	for i, c := range prefix {
		if i == len(text) || text[i] != c {
			return false
		}
	}
	return true
}

func x366Search(rounds int) {
	text, pattern, seed := make([]byte, 4000), []byte("abca"), random(7)
	for i := range text {
		text[i] = 'a' + byte(seed.next()>>13)
	}
	var total int16
	for round := rounds; round > 0; round-- {
		text[round&2047] = 'a' + byte(round&3)
		for i := range text {
			if startsWith(text[i:], pattern) {
				total++
			}
		}
	}
	fmt.Println(total)
}

func x366States(rounds int) {
	next := [4][4]uint8{{1, 0, 2, 3}, {1, 2, 0, 3}, {3, 1, 2, 0}, {0, 2, 1, 3}}
	input, seed := make([]uint8, 4000), random(3)
	for i := range input {
		input[i] = uint8(seed.next() >> 14)
	}
	var state uint8
	var sum int16
	for range rounds {
		for i, symbol := range input {
			switch state = next[state][symbol]; state {
			case 0:
				sum++
			case 1:
				sum += int16(symbol)
			case 2:
				sum ^= 0x5A5A
			default:
				sum = 2*sum + int16(len(input)-i)
			}
		}
	}
	fmt.Println(sum)
}

func x366Life(generations int) {
	var cells, fresh [72][80]uint8
	var screen [144][40]uint8
	seed := random(5)
	for i := range 72 * 80 {
		cells[i/80][i%80] = uint8(seed.next() >> 15)
	}
	for range generations {
		clear(screen[:])
		for y := 1; y < 71; y++ {
			above, row, below := &cells[y-1], &cells[y], &cells[y+1]
			for x := 1; x < 79; x++ {
				n := above[x-1] + above[x] + above[x+1] + row[x-1] + row[x+1] + below[x-1] + below[x] + below[x+1]
				if fresh[y][x] = 0; n|row[x] == 3 {
					fresh[y][x] = 1
					screen[2*y][x/2] |= 0xF << (x % 2 * 4)
					screen[2*y+1][x/2] |= 0xF << (x % 2 * 4)
				}
			}
		}
		cells = fresh
	}
	var sum int16
	for i := range 144 * 40 {
		sum += int16(screen[i/40][i%40])
	}
	fmt.Println(sum)
}

func bubbleSort(items []int16) {
	for n := len(items); n > 1; n-- {
		for i := 1; i < n; i++ {
			if items[i-1] > items[i] {
				items[i-1], items[i] = items[i], items[i-1]
			}
		}
	}
}

func x366Bubble(rounds int) {
	items, seed := make([]int16, 300), random(1)
	var total int16
	for range rounds {
		for i := range items {
			items[i] = int16(seed.next())
		}
		bubbleSort(items)
		total += items[100]
	}
	fmt.Println(total)
}

func x366Tally(rounds int) {
	var values, order [2048]int16
	seed := random(9)
	for i := range values {
		values[i] = int16(seed.next())
		order[i] = int16(seed.next() >> 5)
	}
	var above int16
	for range rounds {
		threshold := int16(seed.next())
		for _, i := range order {
			if values[i] > threshold {
				above++
			}
		}
		order[uint16(threshold)>>5] = above & 2047
	}
	fmt.Println(above)
}

func blackboxSlots(count int) {
	sum := 0
	for ; count > 0; count-- {
		a, b := count, 720720
		for b != 0 {
			a, b = b, a%b
		}
		sum += a
	}
	fmt.Println(sum)
}

func bofMatrix(rounds int) {
	const n = 64
	m := make([]uint64, 3*n*n)
	a, b, c := m[:n*n], m[n*n:2*n*n], m[2*n*n:]
	for i, seed := 0, uint64(1); i < 2*n*n; i++ {
		seed = seed*6364136223846793005 + 1
		m[i] = seed
	}
	for round := rounds; round > 0; round-- {
		for i := range n {
			for j := range n {
				sum := uint64(round)
				for k, x := range a[i*n:][:n] {
					sum += x * b[k*n+j]
				}
				c[i*n+j] = sum
			}
		}
		a[1] = c[1]
	}
	fmt.Println(c[1])
}

func bofHash(rounds int) {
	table, key, probes := new([65536]uint64), uint64(1), 0
	for range rounds {
		clear(table[:])
		for range 40000 {
			key = key*6364136223846793005 + 1442695040888963407
			slot := uint16(key >> 48)
			for probes++; table[slot] != 0; probes++ {
				slot++
			}
			table[slot] = key
		}
	}
	fmt.Println(probes)
}
