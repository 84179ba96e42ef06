; Counts a pattern in 4000 letters with a strncmp-like function, changing one letter a round.
.MEMORY 8K
rounds:  DW 20000           ; SIZE
total:   DW 0
pattern: DB "abca", 0
text:    DB 4001 DUP(0)

    MOV SI, text
    MOV AX, 7
    MOV BX, 25173
    MOV CX, 4000
seed:
    MUL BX
    ADD AX, 13849
    MOV DX, AX
    SHR DX, 13
    ADD DX, 'a'
    MOV [SI], DL
    INC SI
    LOOP seed

round:
    MOV BX, [rounds]
    MOV AX, BX
    AND BX, 2047
    AND AX, 3
    ADD AX, 'a'
    ADD BX, text
    MOV [BX], AL
    MOV DI, text
scan:
    MOV AX, DI
    MOV BX, pattern
    CALL starts_with
    ADD AX, [total]
    MOV [total], AX
    INC DI
    MOV CL, [DI]
    CMP CL, 0
    JNE scan
    DEC [rounds]
    JNZ round
    SYSCALL PRINT_INT
    MOV AX, '\n'
    SYSCALL PRINT_CHAR
    SYSCALL EXIT

; AX = 1 if the string at AX starts with the one at BX.
starts_with:
    MOV CL, [BX]
    CMP CL, 0
    JE yes
    MOV DL, [AX]
    CMP CL, DL
    JNE no
    INC AX
    INC BX
    JMP starts_with
yes:
    MOV AX, 1
    RET
no:
    MOV AX, 0
    RET
