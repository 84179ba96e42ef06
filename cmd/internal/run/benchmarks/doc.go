// Package benchmarks measures vm2go as its users meet it: whole processes, against
// plain Go. It has only benchmarks, and each reports a ratio from one run.
package benchmarks
