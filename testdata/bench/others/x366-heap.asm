; Sorts 500 pseudo-random values through a binary heap, N times.
; In the style of a compiler, with many small functions and arguments on the stack.
.MEMORY 16K
items: DW 500 DUP(0)
size: DW 0
seed: DW 1

    CALL main
    SYSCALL EXIT

parent:
    PUSH BP
    MOV BP, SP
    MOV AX, [BP+4]
    MOV BX, 1
    SUB AX, BX
    MOV BX, 2
    DIV BX
    MOV SP, BP
    POP BP
    RET

less:
    PUSH BP
    MOV BP, SP
    MOV AX, [BP+4]
    ADD AX, AX
    MOV BX, items
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    PUSH AX
    MOV AX, [BP+6]
    ADD AX, AX
    MOV BX, items
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, AX
    POP AX
    CMP AX, BX
    SETL AX
    MOV SP, BP
    POP BP
    RET

swap:
    PUSH BP
    MOV BP, SP
    SUB SP, 2
    MOV AX, [BP+4]
    ADD AX, AX
    MOV BX, items
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV [BP-2], AX
    MOV AX, [BP+6]
    ADD AX, AX
    MOV BX, items
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    PUSH AX
    MOV AX, [BP+4]
    ADD AX, AX
    MOV BX, items
    ADD AX, BX
    MOV BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, [BP-2]
    PUSH AX
    MOV AX, [BP+6]
    ADD AX, AX
    MOV BX, items
    ADD AX, BX
    MOV BX, AX
    POP AX
    MOV [BX+0], AX
    MOV SP, BP
    POP BP
    RET

next:
    PUSH BP
    MOV BP, SP
    MOV AX, [seed]
    MOV BX, 25173
    MUL BX
    MOV BX, 13849
    ADD AX, BX
    MOV [seed], AX
    MOV AX, [seed]
    SHR AX, 2
    MOV SP, BP
    POP BP
    RET

insert:
    PUSH BP
    MOV BP, SP
    SUB SP, 2
    MOV AX, [size]
    MOV [BP-2], AX
    MOV AX, [BP+4]
    PUSH AX
    MOV AX, [BP-2]
    ADD AX, AX
    MOV BX, items
    ADD AX, BX
    MOV BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, [size]
    MOV BX, 1
    ADD AX, BX
    MOV [size], AX
while_1:
    MOV AX, [BP-2]
    MOV BX, 0
    CMP AX, BX
    SETG AX
    CMP AX, 0
    JE and_false_3
    MOV AX, [BP-2]
    PUSH AX
    CALL parent
    ADD SP, 2
    PUSH AX
    MOV AX, [BP-2]
    PUSH AX
    CALL less
    ADD SP, 4
    CMP AX, 0
    JE and_false_3
    MOV AX, 1
    JMP and_end_4
and_false_3:
    MOV AX, 0
and_end_4:
    CMP AX, 0
    JE while_end_2
    MOV AX, [BP-2]
    PUSH AX
    CALL parent
    ADD SP, 2
    PUSH AX
    MOV AX, [BP-2]
    PUSH AX
    CALL swap
    ADD SP, 4
    MOV AX, [BP-2]
    PUSH AX
    CALL parent
    ADD SP, 2
    MOV [BP-2], AX
    JMP while_1
while_end_2:
    MOV SP, BP
    POP BP
    RET

smaller:
    PUSH BP
    MOV BP, SP
    SUB SP, 2
    MOV AX, 2
    MOV BX, [BP+4]
    MUL BX
    MOV BX, 1
    ADD AX, BX
    MOV [BP-2], AX
    MOV AX, [BP-2]
    MOV BX, 1
    ADD AX, BX
    MOV BX, [size]
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE and_false_7
    MOV AX, [BP-2]
    PUSH AX
    MOV AX, [BP-2]
    MOV BX, 1
    ADD AX, BX
    PUSH AX
    CALL less
    ADD SP, 4
    CMP AX, 0
    JE and_false_7
    MOV AX, 1
    JMP and_end_8
and_false_7:
    MOV AX, 0
and_end_8:
    CMP AX, 0
    JE else_5
    MOV AX, [BP-2]
    MOV BX, 1
    ADD AX, BX
    MOV SP, BP
    POP BP
    RET
else_5:
    MOV AX, [BP-2]
    MOV SP, BP
    POP BP
    RET

take:
    PUSH BP
    MOV BP, SP
    SUB SP, 4
    MOV AX, [size]
    MOV BX, 1
    SUB AX, BX
    MOV [size], AX
    MOV AX, [size]
    PUSH AX
    MOV AX, 0
    PUSH AX
    CALL swap
    ADD SP, 4
    MOV AX, 0
    MOV [BP-2], AX
    MOV AX, 0
    PUSH AX
    CALL smaller
    ADD SP, 2
    MOV [BP-4], AX
while_9:
    MOV AX, [BP-4]
    MOV BX, [size]
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE and_false_11
    MOV AX, [BP-2]
    PUSH AX
    MOV AX, [BP-4]
    PUSH AX
    CALL less
    ADD SP, 4
    CMP AX, 0
    JE and_false_11
    MOV AX, 1
    JMP and_end_12
and_false_11:
    MOV AX, 0
and_end_12:
    CMP AX, 0
    JE while_end_10
    MOV AX, [BP-2]
    PUSH AX
    MOV AX, [BP-4]
    PUSH AX
    CALL swap
    ADD SP, 4
    MOV AX, [BP-4]
    MOV [BP-2], AX
    MOV AX, [BP-2]
    PUSH AX
    CALL smaller
    ADD SP, 2
    MOV [BP-4], AX
    JMP while_9
while_end_10:
    MOV AX, [size]
    ADD AX, AX
    MOV BX, items
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV SP, BP
    POP BP
    RET

main:
    PUSH BP
    MOV BP, SP
    SUB SP, 4
    MOV AX, 5000 ; SIZE
    MOV [BP-2], AX
    MOV AX, 0
    MOV [BP-4], AX
while_13:
    MOV AX, [BP-2]
    MOV BX, 0
    CMP AX, BX
    SETG AX
    CMP AX, 0
    JE while_end_14
while_15:
    MOV AX, [size]
    MOV BX, 500
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_16
    CALL next
    PUSH AX
    CALL insert
    ADD SP, 2
    JMP while_15
while_end_16:
while_17:
    MOV AX, [size]
    MOV BX, 0
    CMP AX, BX
    SETG AX
    CMP AX, 0
    JE while_end_18
    MOV AX, [BP-4]
    MOV BX, 31
    MUL BX
    PUSH AX
    CALL take
    MOV BX, AX
    POP AX
    ADD AX, BX
    MOV [BP-4], AX
    JMP while_17
while_end_18:
    MOV AX, [BP-2]
    MOV BX, 1
    SUB AX, BX
    MOV [BP-2], AX
    JMP while_13
while_end_14:
    MOV AX, [BP-4]
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    MOV SP, BP
    POP BP
    RET
