module github.com/vm2go/vm2go

go 1.26.0
