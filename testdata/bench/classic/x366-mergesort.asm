; Merge-sorts 2000 pseudo-random words, N times, through pointers.
.MEMORY 16K
main:
    MOV SI, items
    MOV CX, 2000
fill:
    CALL random
    SHR AX, 2
    MOV [SI], AX
    ADD SI, 2
    LOOP fill
    MOV AX, items
    MOV BX, 2000
    CALL sort
    MOV SI, items
    MOV CX, 2000
check:
    MOV AX, [SI]
    CALL fold
    ADD SI, 2
    LOOP check
    DEC [rounds]
    JNE main
    MOV AX, [sum]
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    SYSCALL EXIT

; Sorts the BX words at AX.
sort:
    CMP BX, 2
    JL sorted
    PUSH AX
    PUSH BX
    SHR BX, 1
    CALL sort
    POP BX
    POP AX
    PUSH AX
    PUSH BX
    MOV CX, BX
    SHR CX, 1
    SUB BX, CX
    ADD AX, CX
    ADD AX, CX
    CALL sort
    POP BX
    POP AX
    CALL merge
sorted:
    RET

; Merges the two halves of the BX words at AX.
merge:
    PUSH BP
    MOV CX, BX
    SHR CX, 1
    MOV SI, AX
    MOV DI, spare
save:
    MOV DX, [SI]
    MOV [DI], DX
    ADD SI, 2
    ADD DI, 2
    LOOP save
    ADD BX, BX
    ADD BX, AX           ; the end of the right half
    MOV BP, spare
pick:
    CMP BP, DI
    JE merged
    MOV DX, [BP]
    CMP SI, BX
    JE left
    MOV CX, [SI]
    CMP DX, CX
    JLE left
    MOV [AX], CX
    ADD SI, 2
    ADD AX, 2
    JMP pick
left:
    MOV [AX], DX
    ADD BP, 2
    ADD AX, 2
    JMP pick
merged:
    POP BP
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

rounds: DW 1500          ; SIZE
sum: DW 0
seed: DW 1
items: DW 2000 DUP(0)
spare: DW 1000 DUP(0)
