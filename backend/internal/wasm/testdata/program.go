// This program depends on what the passes touch: goroutines that resume in the
// middle of a function, stacks that move, return addresses, and initialised data.
package main

import (
	"fmt"
	"math"
	"runtime"
)

func descend(n int, sum *int) {
	if n == 0 {
		runtime.GC()
		return
	}
	if n%100 == 0 {
		runtime.Gosched()
	}
	below := 0
	descend(n-1, &below)
	*sum = below + n
}

//go:noinline
func explode(nothing []int) int { return nothing[3] }

func survive() {
	defer func() {
		for skip := 1; ; skip++ {
			pc, _, _, _ := runtime.Caller(skip)
			if name := runtime.FuncForPC(pc).Name(); name[:5] == "main." {
				fmt.Printf("recovered in %s: %v\n", name, recover())
				return
			}
		}
	}()
	explode(nil)
}

func main() {
	sums, done := make([]int, 3), make(chan bool)
	for i := range sums {
		go func() {
			descend(10000*(i+1), &sums[i])
			done <- true
		}()
	}
	for range sums {
		<-done
	}
	fmt.Println("sums", sums)
	survive()
	fmt.Printf("%.3f %v\n", math.Sqrt(float64(len(sums)-1)), float32(len(sums))/6)
}
