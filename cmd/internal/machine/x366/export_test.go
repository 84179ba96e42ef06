package x366

var CProgram = cProgram
