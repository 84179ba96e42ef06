; Finds the commonest sum of neighbours among pseudo-random values, N times.
; In the style of a compiler, with a local array, and locals that are passed by address.
.MEMORY 16K
values: DW 1001 DUP(0)

    CALL main
    SYSCALL EXIT

draw:
    PUSH BP
    MOV BP, SP
    MOV AX, 0
    ADD AX, AX
    MOV BX, [BP+4]
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, 25173
    MUL BX
    MOV BX, 13849
    ADD AX, BX
    PUSH AX
    MOV AX, 0
    ADD AX, AX
    MOV BX, [BP+4]
    ADD AX, BX
    MOV BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, 0
    ADD AX, AX
    MOV BX, [BP+4]
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    SHR AX, 8
    MOV SP, BP
    POP BP
    RET

mode:
    PUSH BP
    MOV BP, SP
    SUB SP, 70
    MOV AX, 0
    MOV [BP-2], AX
    MOV AX, 0
    MOV [BP-4], AX
    MOV AX, 0
    MOV [BP-70], AX
    MOV AX, 0
    MOV [BP-4], AX
while_1:
    MOV AX, [BP-4]
    MOV BX, 32
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_2
    MOV AX, 0
    PUSH AX
    MOV AX, [BP-4]
    ADD AX, AX
    PUSH AX
    LEA AX, [BP-68]
    MOV BX, AX
    POP AX
    ADD AX, BX
    MOV BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, [BP-4]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-4], AX
    JMP while_1
while_end_2:
    MOV AX, 0
    MOV [BP-4], AX
while_3:
    MOV AX, [BP-4]
    MOV BX, [BP+4]
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_4
    MOV AX, [BP-4]
    ADD AX, AX
    MOV BX, values
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    PUSH AX
    MOV AX, [BP-4]
    MOV BX, 1
    ADD AX, BX
    ADD AX, AX
    MOV BX, values
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, AX
    POP AX
    ADD AX, BX
    MOV BX, 31
    AND AX, BX
    MOV [BP-70], AX
    MOV AX, [BP-70]
    ADD AX, AX
    PUSH AX
    LEA AX, [BP-68]
    MOV BX, AX
    POP AX
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, 1
    ADD AX, BX
    PUSH AX
    MOV AX, [BP-70]
    ADD AX, AX
    PUSH AX
    LEA AX, [BP-68]
    MOV BX, AX
    POP AX
    ADD AX, BX
    MOV BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, [BP-4]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-4], AX
    JMP while_3
while_end_4:
    MOV AX, 0
    MOV [BP-4], AX
while_5:
    MOV AX, [BP-4]
    MOV BX, 32
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_6
    MOV AX, [BP-4]
    ADD AX, AX
    PUSH AX
    LEA AX, [BP-68]
    MOV BX, AX
    POP AX
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    PUSH AX
    MOV AX, [BP-2]
    ADD AX, AX
    PUSH AX
    LEA AX, [BP-68]
    MOV BX, AX
    POP AX
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, AX
    POP AX
    CMP AX, BX
    SETG AX
    CMP AX, 0
    JE else_7
    MOV AX, [BP-4]
    MOV [BP-2], AX
else_7:
    MOV AX, [BP-4]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-4], AX
    JMP while_5
while_end_6:
    MOV AX, [BP-2]
    ADD AX, AX
    PUSH AX
    LEA AX, [BP-68]
    MOV BX, AX
    POP AX
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    PUSH AX
    MOV AX, 0
    ADD AX, AX
    MOV BX, [BP+6]
    ADD AX, BX
    MOV BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, [BP-2]
    MOV SP, BP
    POP BP
    RET

main:
    PUSH BP
    MOV BP, SP
    SUB SP, 10
    MOV AX, 30000 ; SIZE
    MOV [BP-2], AX
    MOV AX, 1
    MOV [BP-4], AX
    MOV AX, 0
    MOV [BP-6], AX
    MOV AX, 0
    MOV [BP-8], AX
while_9:
    MOV AX, [BP-2]
    MOV BX, 0
    CMP AX, BX
    SETG AX
    CMP AX, 0
    JE while_end_10
    MOV AX, 0
    MOV [BP-10], AX
while_11:
    MOV AX, [BP-10]
    MOV BX, 1001
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_12
    LEA AX, [BP-4]
    PUSH AX
    CALL draw
    ADD SP, 2
    PUSH AX
    MOV AX, [BP-10]
    ADD AX, AX
    MOV BX, values
    ADD AX, BX
    MOV BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, [BP-10]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-10], AX
    JMP while_11
while_end_12:
    MOV AX, 1
    MOV [BP-10], AX
while_13:
    MOV AX, [BP-10]
    MOV BX, 5
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_14
    MOV AX, [BP-8]
    MOV BX, 31
    MUL BX
    PUSH AX
    LEA AX, [BP-6]
    PUSH AX
    MOV AX, [BP-10]
    MOV BX, 250
    MUL BX
    PUSH AX
    CALL mode
    ADD SP, 4
    MOV BX, AX
    POP AX
    ADD AX, BX
    MOV [BP-8], AX
    MOV AX, [BP-8]
    MOV BX, [BP-6]
    ADD AX, BX
    MOV [BP-8], AX
    MOV AX, [BP-10]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-10], AX
    JMP while_13
while_end_14:
    MOV AX, [BP-2]
    MOV BX, 1
    SUB AX, BX
    MOV [BP-2], AX
    JMP while_9
while_end_10:
    MOV AX, [BP-8]
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    MOV SP, BP
    POP BP
    RET
