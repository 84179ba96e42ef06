// Twins holds classic exercises, as a Go programmer would write them.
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
	"x366-hanoi":       x366(func() { hanoi(16, 0, 2, 1) }),
	"x366-mergesort":   x366(mergeSort),
	"x366-dijkstra":    x366(dijkstra),
	"x366-huffman":     x366(huffman),
	"x366-words":       x366(words),
	"x366-list":        x366(list),
	"x366-subsets":     x366(subsets),
	"x366-digits":      x366(func() { fold(factorial(300)) }),
	"bof-quicksort":    bof(quicksort),
	"bof-choose":       bof(func() { wideFold(choose(24, 12)) }),
	"bof-coins":        bof(coins),
	"blackbox-coprime": coprime,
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

var (
	seed, sum         uint16 = 1, 0
	wideSeed, wideSum uint64 = 1, 0
)

func x366(round func()) func(int) {
	return func(rounds int) {
		for range rounds {
			round()
		}
		fmt.Println(int16(sum))
	}
}

func bof(round func()) func(int) {
	return func(rounds int) {
		for range rounds {
			round()
		}
		fmt.Println(wideSum)
	}
}

func random() uint16 {
	seed = seed*25173 + 13849
	return seed
}

func wideRandom() uint64 {
	wideSeed = wideSeed*6364136223846793005 + 1
	return wideSeed >> 40
}

func fold(n uint16) { sum = sum*31 + n }

func wideFold(n uint64) { wideSum = wideSum*31 + n }

func hanoi(n, from, to, via uint16) {
	if n == 0 {
		return
	}
	hanoi(n-1, from, via, to)
	sum = sum*3 + from - to
	hanoi(n-1, via, to, from)
}

func mergeSort() {
	var items [2000]uint16
	var spare [1000]uint16
	for i := range items {
		items[i] = random() >> 2
	}
	sortHalves(items[:], spare[:])
	for _, item := range items {
		fold(item)
	}
}

func sortHalves(items, spare []uint16) {
	if len(items) < 2 {
		return
	}
	half := len(items) / 2
	sortHalves(items[:half], spare)
	sortHalves(items[half:], spare)
	copy(spare, items[:half])
	for left, right, to := 0, half, 0; left < half; to++ {
		if right == len(items) || spare[left] <= items[right] {
			items[to] = spare[left]
			left++
		} else {
			items[to] = items[right]
			right++
		}
	}
}

func dijkstra() {
	const nodes, far = 64, 30000
	var weights [nodes][nodes]uint8
	var distance [nodes]uint16
	var done [nodes]bool
	for from := range nodes {
		for to := range nodes {
			weights[from][to] = uint8(random() >> 8)
		}
		distance[from] = far
	}
	distance[0] = 0
	for {
		best, nearest := uint16(far), 0
		for node, d := range distance {
			if !done[node] && d < best {
				best, nearest = d, node
			}
		}
		if best == far {
			break
		}
		done[nearest] = true
		for to, weight := range weights[nearest] {
			if d := best + uint16(weight); d < distance[to] {
				distance[to] = d
			}
		}
	}
	for _, d := range distance {
		fold(d)
	}
}

func huffman() {
	var counts [64]uint16
	for i := range counts {
		counts[i] = 1
	}
	for range 2000 {
		counts[random()>>10&(random()>>10)]++
	}
	for range 63 {
		first, _ := take(&counts)
		second, at := take(&counts)
		counts[at] = first + second
		fold(first + second)
	}
}

func take(counts *[64]uint16) (least uint16, at int) {
	least = 32767
	for i, count := range counts {
		if count != 0 && count < least {
			least, at = count, i
		}
	}
	counts[at] = 0
	return least, at
}

func words() {
	var text [3000]byte
	for i := range text {
		text[i] = " abc"[random()>>14]
	}
	count, start := uint16(0), 0
	for i := 0; i <= len(text); i++ {
		if i < len(text) && text[i] != ' ' {
			continue
		}
		if isPalindrome(text[start:i]) {
			count++
		}
		start = i + 1
	}
	fold(count)
}

func isPalindrome(word []byte) bool {
	for i, j := 0, len(word)-1; i < j; i, j = i+1, j-1 {
		if word[i] != word[j] {
			return false
		}
	}
	return true
}

type node struct {
	key  uint16
	next *node
}

var nodes [300]node

func list() {
	var head *node
	for i := range nodes {
		n := &nodes[i]
		n.key = random() >> 1
		link := &head
		for *link != nil && n.key >= (*link).key {
			link = &(*link).next
		}
		n.next, *link = *link, n
	}
	for n := head; n != nil; n = n.next {
		fold(n.key)
	}
}

var values [18]int16

func subsets() {
	for i := range values {
		values[i] = int16(random() >> 9)
	}
	fold(ways(0, 1000))
}

func ways(index int, rest int16) uint16 {
	switch {
	case rest < 0:
		return 0
	case index < len(values):
		return ways(index+1, rest) + ways(index+1, rest-values[index])
	case rest == 0:
		return 1
	}
	return 0
}

func factorial(n uint16) (total uint16) {
	digits := append(make([]uint16, 0, 700), 1)
	for ; n > 0; n-- {
		var carry uint16
		for i, digit := range digits {
			product := digit*n + carry
			digits[i], carry = product%10, product/10
		}
		for ; carry != 0; carry /= 10 {
			digits = append(digits, carry%10)
		}
	}
	for _, digit := range digits {
		total += digit
	}
	return total
}

var numbers = make([]uint64, 20000)

func quicksort() {
	for i := range numbers {
		numbers[i] = wideRandom()
	}
	partition(numbers)
	for _, n := range numbers {
		wideFold(n)
	}
}

func partition(items []uint64) {
	if len(items) < 2 {
		return
	}
	last, smaller := len(items)-1, 0
	pivot := items[last]
	for i, item := range items[:last] {
		if item < pivot {
			items[i], items[smaller] = items[smaller], item
			smaller++
		}
	}
	items[last], items[smaller] = items[smaller], pivot
	partition(items[:smaller])
	partition(items[smaller+1:])
}

func choose(n, k uint64) uint64 {
	if k == 0 || k == n {
		return 1
	}
	return choose(n-1, k) + choose(n-1, k-1)
}

func coins() {
	table := numbers[:10001]
	clear(table)
	table[0] = 1
	for range 20 {
		coin := int(wideRandom()&255) + 1
		for amount := coin; amount < len(table); amount++ {
			table[amount] += table[amount-coin]
		}
	}
	wideFold(table[10000])
}

func coprime(most int) {
	count := 0
	for first := 1; first <= most; first++ {
		for second := 1; second <= first; second++ {
			a, b := first, second
			for b != 0 {
				a, b = b, a%b
			}
			if a == 1 {
				count++
			}
		}
	}
	fmt.Println(count)
}
