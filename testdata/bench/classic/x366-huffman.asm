; The length of the Huffman code of N pseudo-random texts.
.MEMORY 16K
main:
    MOV SI, counts
    MOV CX, 64
clear:
    MOV [SI], 1
    ADD SI, 2
    LOOP clear
    MOV CX, 2000
tally:
    CALL random
    SHR AX, 10
    MOV DX, AX
    CALL random
    SHR AX, 10
    AND AX, DX
    SHL AX, 1
    MOV BX, counts
    ADD BX, AX
    INC [BX]
    LOOP tally
    MOV DI, 63
join:
    CALL take
    PUSH AX
    CALL take
    POP DX
    ADD AX, DX
    MOV [BX], AX
    CALL fold
    DEC DI
    JNE join
    DEC [rounds]
    JNE main
    MOV AX, [sum]
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    SYSCALL EXIT

; Takes out the smallest count that is not 0. Returns it in AX, and its address in BX.
take:
    MOV AX, 32767
    MOV SI, counts
    MOV BX, SI
    MOV CX, 64
look:
    MOV DX, [SI]
    CMP DX, 0
    JE next
    CMP DX, AX
    JGE next
    MOV AX, DX
    MOV BX, SI
next:
    ADD SI, 2
    LOOP look
    MOV [BX], 0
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
counts: DW 64 DUP(0)
