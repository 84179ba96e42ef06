; Keeps 256 messages of 1 to 8 words on the heap, and replaces one at random, 1000 times N.
; Blocks of many sizes come and go, so the heap is full of holes.
.MEMORY 16K
rounds: DW 8000             ; SIZE
slots:  DW 256 DUP(0)

    MOV BP, 1               ; the seed
    MOV DI, 0               ; the checksum
round:
    MOV CX, 1000
replace:
    MOV AX, 25173
    MUL BP
    ADD AX, 13849
    MOV BP, AX
    SHR AX, 8
    ADD AX, AX
    MOV SI, slots
    ADD SI, AX
    MOV BX, [SI]
    CMP BX, 0
    JE empty
    ADD DI, [BX]
    MOV AX, BX
    SYSCALL FREE
empty:
    MOV DX, BP
    SHR DX, 4
    AND DX, 7
    INC DX
    MOV AX, DX
    ADD AX, AX
    SYSCALL MALLOC
    MOV [SI], AX
    MOV BX, AX
write:
    MOV AX, BP
    ADD AX, DX
    MOV [BX], AX
    ADD BX, 2
    DEC DX
    JNZ write
    LOOP replace
    DEC [rounds]
    JNZ round

    MOV AX, DI
    SYSCALL PRINT_INT
    MOV AX, '\n'
    SYSCALL PRINT_CHAR
    SYSCALL EXIT
