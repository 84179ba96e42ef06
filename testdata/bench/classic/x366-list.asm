; Inserts 300 pseudo-random keys into a sorted linked list, N times.
.MEMORY 16K
main:
    MOV [head], 0
    MOV DI, nodes
    MOV CX, 300
more:
    CALL random
    SHR AX, 1
    MOV [DI], AX
    MOV AX, DI
    CALL insert
    ADD DI, 4
    LOOP more
    MOV SI, [head]
walk:
    MOV AX, [SI]
    CALL fold
    MOV SI, [SI+2]
    CMP SI, 0
    JNE walk
    DEC [rounds]
    JNE main
    MOV AX, [sum]
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    SYSCALL EXIT

; Links in the node at AX, which is a key and a pointer.
insert:
    PUSH SI
    MOV DX, [AX]
    MOV BX, 0
    MOV SI, [head]
seek:
    CMP SI, 0
    JE here
    CMP DX, [SI]
    JL here
    MOV BX, SI
    MOV SI, [SI+2]
    JMP seek
here:
    MOV [AX+2], SI
    CMP BX, 0
    JE first
    MOV [BX+2], AX
    POP SI
    RET
first:
    MOV [head], AX
    POP SI
    RET

; Returns the next pseudo-random number in AX.
random:
    PUSH BX
    MOV AX, [seed]
    MOV BX, 25173
    MUL BX
    ADD AX, 13849
    MOV [seed], AX
    POP BX
    RET

; Adds AX to the checksum.
fold:
    PUSH BX
    PUSH CX
    MOV CX, AX
    MOV AX, [sum]
    MOV BX, 31
    MUL BX
    ADD AX, CX
    MOV [sum], AX
    POP CX
    POP BX
    RET

rounds: DW 4000          ; SIZE
sum: DW 0
seed: DW 1
head: DW 0
nodes: DW 600 DUP(0)
