; Multiplies two 32x32 matrices of words, feeding the product back in.
.MEMORY 8K
rounds: DW 6000             ; SIZE
row:    DW 0
column: DW 0
a:      DW 1024 DUP(0)
b:      DW 1024 DUP(0)
c:      DW 1024 DUP(0)

    MOV SI, a
    MOV AX, 1
    MOV BX, 25173
    MOV CX, 2048
seed:
    MUL BX
    ADD AX, 13849
    MOV [SI], AX
    ADD SI, 2
    LOOP seed

round:
    MOV [row], 0
next_row:
    MOV [column], 0
next_column:
    MOV SI, a
    ADD SI, [row]
    MOV DI, b
    ADD DI, [column]
    MOV DX, 0
    MOV CX, 32
term:
    MOV AX, [SI]
    MOV BX, [DI]
    MUL BX
    ADD DX, AX
    ADD SI, 2
    ADD DI, 64
    LOOP term
    MOV BX, c
    ADD BX, [row]
    MOV AX, [column]
    OR DX, 1
    MOV [BX+AX], DX
    ADD AX, 2
    MOV [column], AX
    CMP AX, 64
    JL next_column
    MOV AX, [row]
    ADD AX, 64
    MOV [row], AX
    CMP AX, 2048
    JL next_row

    MOV SI, c
    MOV DI, a
    MOV CX, 1024
copy:
    MOV AX, [SI]
    MOV [DI], AX
    ADD SI, 2
    ADD DI, 2
    LOOP copy
    DEC [rounds]
    JNZ round
    SYSCALL PRINT_INT
    MOV AX, '\n'
    SYSCALL PRINT_CHAR
    SYSCALL EXIT
