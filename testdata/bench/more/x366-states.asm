; A table-driven state machine, whose actions are a table of jumps.
.MEMORY 8K
rounds:  DW 10000           ; SIZE
next:    DB 1, 0, 2, 3,  1, 2, 0, 3,  3, 1, 2, 0,  0, 2, 1, 3
actions: DW add_one, add_input, flip, double
input:   DB 4000 DUP(0)

    MOV SI, input
    MOV AX, 3
    MOV BX, 25173
    MOV CX, 4000
seed:
    MUL BX
    ADD AX, 13849
    MOV DX, AX
    SHR DX, 14
    MOV [SI], DL
    INC SI
    LOOP seed

    MOV DI, 0               ; the state
    MOV AX, 0
round:
    MOV SI, input
    MOV CX, 4000
step:
    MOV DL, [SI]
    MOV BX, DI
    SHL BX, 2
    ADD BX, DX
    ADD BX, next
    MOV DIL, [BX]
    MOV BX, actions
    ADD BX, DI
    MOV BX, [BX+DI]
    PUSH BX
    RET
add_one:
    INC AX
    JMP stepped
add_input:
    ADD AX, DX
    JMP stepped
flip:
    XOR AX, 0x5A5A
    JMP stepped
double:
    ADD AX, AX
    ADD AX, CX
stepped:
    INC SI
    LOOP step
    DEC [rounds]
    JNZ round
    SYSCALL PRINT_INT
    MOV AX, '\n'
    SYSCALL PRINT_CHAR
    SYSCALL EXIT
