; Bubble-sorts 300 words through a pointer. Naive compiler output: every variable is a stack slot.
.MEMORY 4K
items:
    DW 300 DUP(0)
seed:
    DW 1
    CALL main
    SYSCALL EXIT
scramble:
    PUSH BP
    MOV BP, SP
    SUB SP, 6
    MOV [BP-2], AX
    MOV [BP-4], BX
    MOV AX, 0
    MOV [BP-6], AX
scramble_while:
    MOV AX, [BP-6]
    PUSH AX
    MOV AX, [BP-4]
    MOV BX, AX
    POP AX
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE scramble_end
    MOV AX, [seed]
    PUSH AX
    MOV AX, 25173
    MOV BX, AX
    POP AX
    MUL BX
    PUSH AX
    MOV AX, 13849
    MOV BX, AX
    POP AX
    ADD AX, BX
    MOV [seed], AX
    MOV AX, [seed]
    PUSH AX
    MOV AX, [BP-6]
    ADD AX, AX
    MOV BX, [BP-2]
    ADD BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, [BP-6]
    PUSH AX
    MOV AX, 1
    MOV BX, AX
    POP AX
    ADD AX, BX
    MOV [BP-6], AX
    JMP scramble_while
scramble_end:
    MOV SP, BP
    POP BP
    RET
sort:
    PUSH BP
    MOV BP, SP
    SUB SP, 8
    MOV [BP-2], AX
    MOV [BP-4], BX
outer_while:
    MOV AX, [BP-4]
    PUSH AX
    MOV AX, 1
    MOV BX, AX
    POP AX
    CMP AX, BX
    SETG AX
    CMP AX, 0
    JE outer_end
    MOV AX, 1
    MOV [BP-6], AX
inner_while:
    MOV AX, [BP-6]
    PUSH AX
    MOV AX, [BP-4]
    MOV BX, AX
    POP AX
    CMP AX, BX
    SETL AX
    CMP AX, 0
    JE inner_end
    MOV AX, [BP-6]
    PUSH AX
    MOV AX, 1
    MOV BX, AX
    POP AX
    SUB AX, BX
    ADD AX, AX
    MOV BX, [BP-2]
    ADD BX, AX
    MOV AX, [BX+0]
    PUSH AX
    MOV AX, [BP-6]
    ADD AX, AX
    MOV BX, [BP-2]
    ADD BX, AX
    MOV AX, [BX+0]
    MOV BX, AX
    POP AX
    CMP AX, BX
    SETG AX
    CMP AX, 0
    JE if_end
    MOV AX, [BP-6]
    ADD AX, AX
    MOV BX, [BP-2]
    ADD BX, AX
    MOV AX, [BX+0]
    MOV [BP-8], AX
    MOV AX, [BP-6]
    PUSH AX
    MOV AX, 1
    MOV BX, AX
    POP AX
    SUB AX, BX
    ADD AX, AX
    MOV BX, [BP-2]
    ADD BX, AX
    MOV AX, [BX+0]
    PUSH AX
    MOV AX, [BP-6]
    ADD AX, AX
    MOV BX, [BP-2]
    ADD BX, AX
    POP AX
    MOV [BX+0], AX
    MOV AX, [BP-8]
    PUSH AX
    MOV AX, [BP-6]
    PUSH AX
    MOV AX, 1
    MOV BX, AX
    POP AX
    SUB AX, BX
    ADD AX, AX
    MOV BX, [BP-2]
    ADD BX, AX
    POP AX
    MOV [BX+0], AX
if_end:
    MOV AX, [BP-6]
    PUSH AX
    MOV AX, 1
    MOV BX, AX
    POP AX
    ADD AX, BX
    MOV [BP-6], AX
    JMP inner_while
inner_end:
    MOV AX, [BP-4]
    PUSH AX
    MOV AX, 1
    MOV BX, AX
    POP AX
    SUB AX, BX
    MOV [BP-4], AX
    JMP outer_while
outer_end:
    MOV SP, BP
    POP BP
    RET
main:
    PUSH BP
    MOV BP, SP
    SUB SP, 4
    MOV AX, 2000 ; SIZE
    MOV [BP-2], AX
    MOV AX, 0
    MOV [BP-4], AX
main_while:
    MOV AX, [BP-2]
    PUSH AX
    MOV AX, 0
    MOV BX, AX
    POP AX
    CMP AX, BX
    SETG AX
    CMP AX, 0
    JE main_end
    MOV AX, items
    MOV BX, 300
    CALL scramble
    MOV AX, items
    MOV BX, 300
    CALL sort
    MOV AX, [BP-4]
    PUSH AX
    MOV AX, [items+200]
    MOV BX, AX
    POP AX
    ADD AX, BX
    MOV [BP-4], AX
    MOV AX, [BP-2]
    PUSH AX
    MOV AX, 1
    MOV BX, AX
    POP AX
    SUB AX, BX
    MOV [BP-2], AX
    JMP main_while
main_end:
    MOV AX, [BP-4]
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    MOV SP, BP
    POP BP
    RET
