; Ranks 120 students by their weighted marks, N times, and reports on the last class.
; In the style of a compiler, with everything in one large main.
.MEMORY 16K
mark: DW 960 DUP(0)
score: DW 120 DUP(0)
order: DW 120 DUP(0)
weight: DW 8 DUP(0)
band: DW 8 DUP(0)

    CALL main
    SYSCALL EXIT

main:
    PUSH BP
    MOV BP, SP
    SUB SP, 20
    MOV AX, 3000 ; SIZE
    MOV [BP-2], AX
    MOV AX, 1
    MOV [BP-4], AX
    MOV AX, 0
    MOV [BP-6], AX
    MOV AX, 120
    MOV [BP-8], AX
    MOV AX, 0
    MOV [BP-10], AX
while_1:
    MOV AX, [BP-10]
    MOV BX, 8
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_2
    MOV AX, [BP-10]
    MOV BX, [BP-10]
    MUL BX
    MOV BX, 7
    DIV BX
    MOV AX, DX
    MOV BX, 1
    ADD AX, BX
    PUSH AX
    MOV AX, [BP-10]
    ADD AX, AX
    MOV BX, weight
    ADD AX, BX
    MOV BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, [BP-10]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-10], AX
    JMP while_1
while_end_2:
while_3:
    MOV AX, [BP-2]
    MOV BX, 0
    CMP AX, BX
    SETG AX
    CMP AX, 0
    JE while_end_4
    MOV AX, 0
    MOV [BP-10], AX
while_5:
    MOV AX, [BP-10]
    MOV BX, [BP-8]
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_6
    MOV AX, 0
    MOV [BP-12], AX
    MOV AX, 0
    MOV [BP-14], AX
while_7:
    MOV AX, [BP-14]
    MOV BX, 8
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_8
    MOV AX, [BP-4]
    MOV BX, 25173
    MUL BX
    MOV BX, 13849
    ADD AX, BX
    MOV [BP-4], AX
    MOV AX, [BP-4]
    SHR AX, 8
    MOV BX, 101
    DIV BX
    MOV AX, DX
    PUSH AX
    MOV AX, [BP-10]
    MOV BX, 8
    MUL BX
    MOV BX, [BP-14]
    ADD AX, BX
    ADD AX, AX
    MOV BX, mark
    ADD AX, BX
    MOV BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, [BP-12]
    PUSH AX
    MOV AX, [BP-10]
    MOV BX, 8
    MUL BX
    MOV BX, [BP-14]
    ADD AX, BX
    ADD AX, AX
    MOV BX, mark
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    PUSH AX
    MOV AX, [BP-14]
    ADD AX, AX
    MOV BX, weight
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, AX
    POP AX
    MUL BX
    MOV BX, AX
    POP AX
    ADD AX, BX
    MOV [BP-12], AX
    MOV AX, [BP-14]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-14], AX
    JMP while_7
while_end_8:
    MOV AX, [BP-12]
    PUSH AX
    MOV AX, [BP-10]
    ADD AX, AX
    MOV BX, score
    ADD AX, BX
    MOV BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, [BP-10]
    PUSH AX
    MOV AX, [BP-10]
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, [BP-10]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-10], AX
    JMP while_5
while_end_6:
    MOV AX, 1
    MOV [BP-10], AX
while_9:
    MOV AX, [BP-10]
    MOV BX, [BP-8]
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_10
    MOV AX, [BP-10]
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV [BP-16], AX
    MOV AX, [BP-10]
    MOV [BP-14], AX
while_11:
    MOV AX, [BP-14]
    MOV BX, 0
    CMP AX, BX
    SETG AX
    CMP AX, 0
    JE and_false_13
    MOV AX, [BP-14]
    MOV BX, 1
    SUB AX, BX
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    ADD AX, AX
    MOV BX, score
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    PUSH AX
    MOV AX, [BP-16]
    ADD AX, AX
    MOV BX, score
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, AX
    POP AX
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE and_false_13
    MOV AX, 1
    JMP and_end_14
and_false_13:
    MOV AX, 0
and_end_14:
    CMP AX, 0
    JE while_end_12
    MOV AX, [BP-14]
    MOV BX, 1
    SUB AX, BX
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    PUSH AX
    MOV AX, [BP-14]
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, [BP-14]
    MOV BX, 1
    SUB AX, BX
    MOV [BP-14], AX
    JMP while_11
while_end_12:
    MOV AX, [BP-16]
    PUSH AX
    MOV AX, [BP-14]
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, [BP-10]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-10], AX
    JMP while_9
while_end_10:
    MOV AX, 0
    MOV [BP-10], AX
while_15:
    MOV AX, [BP-10]
    MOV BX, [BP-8]
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_16
    MOV AX, [BP-6]
    MOV BX, 31
    MUL BX
    PUSH AX
    MOV AX, [BP-10]
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, AX
    POP AX
    ADD AX, BX
    MOV [BP-6], AX
    MOV AX, [BP-10]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-10], AX
    JMP while_15
while_end_16:
    MOV AX, [BP-2]
    MOV BX, 1
    SUB AX, BX
    MOV [BP-2], AX
    JMP while_3
while_end_4:
    MOV AX, 0
    MOV [BP-14], AX
while_17:
    MOV AX, [BP-14]
    MOV BX, 8
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_18
    MOV AX, 100
    MOV [BP-18], AX
    MOV AX, 0
    MOV [BP-20], AX
    MOV AX, 0
    MOV [BP-12], AX
    MOV AX, 0
    MOV [BP-10], AX
while_19:
    MOV AX, [BP-10]
    MOV BX, [BP-8]
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_20
    MOV AX, [BP-10]
    MOV BX, 8
    MUL BX
    MOV BX, [BP-14]
    ADD AX, BX
    ADD AX, AX
    MOV BX, mark
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV [BP-16], AX
    MOV AX, [BP-12]
    MOV BX, [BP-16]
    ADD AX, BX
    MOV [BP-12], AX
    MOV AX, [BP-16]
    MOV BX, [BP-18]
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE else_21
    MOV AX, [BP-16]
    MOV [BP-18], AX
else_21:
    MOV AX, [BP-16]
    MOV BX, [BP-20]
    CMP AX, BX
    SETG AX
    CMP AX, 0
    JE else_23
    MOV AX, [BP-16]
    MOV [BP-20], AX
else_23:
    MOV AX, [BP-10]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-10], AX
    JMP while_19
while_end_20:
    MOV AX, [BP-18]
    MOV BX, 100
    MUL BX
    MOV BX, [BP-20]
    ADD AX, BX
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    MOV AX, [BP-12]
    MOV BX, [BP-8]
    DIV BX
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    MOV AX, [BP-14]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-14], AX
    JMP while_17
while_end_18:
    MOV AX, 0
    MOV [BP-10], AX
while_25:
    MOV AX, [BP-10]
    MOV BX, [BP-8]
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_26
    MOV AX, [BP-10]
    ADD AX, AX
    MOV BX, score
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, 300
    DIV BX
    MOV [BP-14], AX
    MOV AX, [BP-14]
    MOV BX, 7
    CMP AX, BX
    SETG AX
    CMP AX, 0
    JE else_27
    MOV AX, 7
    MOV [BP-14], AX
else_27:
    MOV AX, [BP-14]
    ADD AX, AX
    MOV BX, band
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, 1
    ADD AX, BX
    PUSH AX
    MOV AX, [BP-14]
    ADD AX, AX
    MOV BX, band
    ADD AX, BX
    MOV BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, [BP-10]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-10], AX
    JMP while_25
while_end_26:
    MOV AX, 0
    MOV [BP-14], AX
while_29:
    MOV AX, [BP-14]
    MOV BX, 8
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_30
    MOV AX, [BP-14]
    ADD AX, AX
    MOV BX, band
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    MOV AX, [BP-14]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-14], AX
    JMP while_29
while_end_30:
    MOV AX, 0
    MOV [BP-12], AX
    MOV AX, 1
    MOV [BP-10], AX
while_31:
    MOV AX, [BP-10]
    MOV BX, [BP-8]
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_32
    MOV AX, [BP-10]
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    ADD AX, AX
    MOV BX, score
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    PUSH AX
    MOV AX, [BP-10]
    MOV BX, 1
    SUB AX, BX
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    ADD AX, AX
    MOV BX, score
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, AX
    POP AX
    CMP AX, BX
    SETE AX
    CMP AX, 0
    JE and_false_35
    MOV AX, [BP-10]
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    PUSH AX
    MOV AX, [BP-10]
    MOV BX, 1
    SUB AX, BX
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, AX
    POP AX
    CMP AX, BX
    SETG AX
    CMP AX, 0
    JE and_false_35
    MOV AX, 1
    JMP and_end_36
and_false_35:
    MOV AX, 0
and_end_36:
    CMP AX, 0
    JE else_33
    MOV AX, [BP-12]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-12], AX
else_33:
    MOV AX, [BP-10]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-10], AX
    JMP while_31
while_end_32:
    MOV AX, [BP-12]
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    MOV AX, 0
    MOV [BP-10], AX
while_37:
    MOV AX, [BP-10]
    MOV BX, 3
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_38
    MOV AX, 0
    MOV [BP-18], AX
    MOV AX, 0
    MOV [BP-14], AX
while_39:
    MOV AX, [BP-14]
    MOV BX, 8
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE while_end_40
    MOV AX, [BP-10]
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, 8
    MUL BX
    MOV BX, [BP-14]
    ADD AX, BX
    ADD AX, AX
    MOV BX, mark
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, 50
    CMP AX, BX
    SETGE AX
    CMP AX, 0
    JE and_false_43
    MOV AX, [BP-14]
    ADD AX, AX
    MOV BX, weight
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, 1
    CMP AX, BX
    SETG AX
    CMP AX, 0
    JE and_false_43
    MOV AX, 1
    JMP and_end_44
and_false_43:
    MOV AX, 0
and_end_44:
    CMP AX, 0
    JE else_41
    MOV AX, [BP-18]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-18], AX
else_41:
    MOV AX, [BP-14]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-14], AX
    JMP while_39
while_end_40:
    MOV AX, [BP-10]
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, 10
    MUL BX
    MOV BX, [BP-18]
    ADD AX, BX
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    MOV AX, [BP-10]
    MOV BX, 1
    ADD AX, BX
    MOV [BP-10], AX
    JMP while_37
while_end_38:
    MOV AX, [BP-8]
    MOV BX, 2
    DIV BX
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    ADD AX, AX
    MOV BX, score
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    MOV AX, 0
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    ADD AX, AX
    MOV BX, score
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    PUSH AX
    MOV AX, [BP-8]
    MOV BX, 1
    SUB AX, BX
    ADD AX, AX
    MOV BX, order
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    ADD AX, AX
    MOV BX, score
    ADD AX, BX
    MOV BX, AX
    MOV AX, [BX+0]
    MOV BX, AX
    POP AX
    SUB AX, BX
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    MOV AX, [BP-6]
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    MOV SP, BP
    POP BP
    RET
