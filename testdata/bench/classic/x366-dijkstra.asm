; Dijkstra's shortest paths on N pseudo-random graphs of 64 nodes. Everything is in globals.
.MEMORY 16K
main:
    MOV SI, weights
    MOV CX, 4096
edges:
    CALL random
    SHR AX, 8
    MOV [SI], AL
    INC SI
    LOOP edges
    CALL paths
    MOV CX, 0
total:
    MOV BX, distance
    ADD BX, CX
    MOV AX, [BX]
    CALL fold
    ADD CX, 2
    CMP CX, 128
    JL total
    DEC [rounds]
    JNE main
    MOV AX, [sum]
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    SYSCALL EXIT

; Fills in the distances from node 0.
paths:
    MOV CX, 0
reset:
    MOV BX, done
    ADD BX, CX
    MOV AX, 0
    MOV [BX], AL
    MOV BX, distance
    ADD BX, CX
    ADD BX, CX
    MOV [BX], 30000
    INC CX
    CMP CX, 64
    JL reset
    MOV [distance], 0
visit:
    MOV AX, 30000
    MOV [best], AX
    MOV CX, 0
scan:
    MOV BX, done
    ADD BX, CX
    MOV AL, [BX]
    CMP AX, 0
    JNE skip
    MOV BX, distance
    ADD BX, CX
    ADD BX, CX
    MOV AX, [BX]
    CMP AX, [best]
    JGE skip
    MOV [best], AX
    MOV [nearest], CX
skip:
    INC CX
    CMP CX, 64
    JL scan
    MOV AX, [best]
    CMP AX, 30000
    JE finished
    MOV BX, done
    ADD BX, [nearest]
    MOV AX, 1
    MOV [BX], AL
    MOV SI, [nearest]
    SHL SI, 6
    MOV BX, weights
    ADD SI, BX
    MOV DI, distance
    MOV CX, 64
relax:
    MOV AL, [SI]
    ADD AX, [best]
    CMP AX, [DI]
    JGE longer
    MOV [DI], AX
longer:
    INC SI
    ADD DI, 2
    LOOP relax
    JMP visit
finished:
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

rounds: DW 12000         ; SIZE
sum: DW 0
seed: DW 1
best: DW 0
nearest: DW 0
distance: DW 64 DUP(0)
done: DB 64 DUP(0)
weights: DB 4096 DUP(0)
