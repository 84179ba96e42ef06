; Counts the subsets of 18 pseudo-random numbers that add up to 1000, N times.
.MEMORY 16K
main:
    MOV SI, values
    MOV CX, 18
deal:
    CALL random
    SHR AX, 9
    MOV [SI], AX
    ADD SI, 2
    LOOP deal
    MOV AX, 0
    MOV BX, 1000
    CALL ways
    CALL fold
    DEC [rounds]
    JNE main
    MOV AX, [sum]
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    SYSCALL EXIT

; Returns in how many ways the values from index AX on make BX.
ways:
    PUSH BP
    MOV BP, SP
    SUB SP, 6
    MOV [BP-2], AX
    MOV [BP-4], BX
    CMP BX, 0
    JL none
    CMP AX, 18
    JL choose
    CMP BX, 0
    SETE AX
    JMP back
choose:
    INC AX
    CALL ways
    MOV [BP-6], AX
    MOV AX, [BP-2]       ; index
    MOV SI, values
    ADD SI, AX
    ADD SI, AX
    MOV BX, [BP-4]       ; rest
    SUB BX, [SI]
    INC AX
    CALL ways
    ADD AX, [BP-6]       ; without
    JMP back
none:
    MOV AX, 0
back:
    MOV SP, BP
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

rounds: DW 200           ; SIZE
sum: DW 0
seed: DW 1
values: DW 18 DUP(0)
