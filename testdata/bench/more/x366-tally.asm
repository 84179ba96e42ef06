; Counts values through a table of pointers, on a condition that cannot be predicted.
.MEMORY 16K
rounds: DW 60000            ; SIZE
values: DW 2048 DUP(0)
order:  DW 2048 DUP(0)

    MOV SI, 0
    MOV AX, 9
    MOV CX, 25173
fill:
    MUL CX
    ADD AX, 13849
    MOV BX, values
    MOV [BX+SI], AX
    MUL CX
    ADD AX, 13849
    MOV DX, AX
    SHR DX, 5
    ADD DX, DX
    ADD DX, values
    MOV BX, order
    MOV [BX+SI], DX
    ADD SI, 2
    CMP SI, 4096
    JL fill

    MOV DI, 0               ; values above the threshold
round:
    MOV CX, 25173
    MUL CX
    ADD AX, 13849           ; the threshold
    MOV SI, order
    MOV CX, 2048
count:
    MOV BX, [SI]
    MOV DX, [BX]
    CMP DX, AX
    JLE counted
    INC DI
counted:
    LEA SI, [SI+2]
    LOOP count
    MOV BX, AX
    SHR BX, 5
    ADD BX, BX
    MOV DX, DI
    AND DX, 2047
    ADD DX, DX
    ADD DX, values
    MOV SI, order
    MOV [SI+BX], DX
    DEC [rounds]
    JNZ round
    MOV AX, DI
    SYSCALL PRINT_INT
    MOV AX, '\n'
    SYSCALL PRINT_CHAR
    SYSCALL EXIT
