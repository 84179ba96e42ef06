; Towers of Hanoi with 16 discs, N times. The arguments go on the stack.
.MEMORY 16K
main:
    MOV AX, 1
    PUSH AX
    MOV AX, 2
    PUSH AX
    MOV AX, 0
    PUSH AX
    MOV AX, 16
    PUSH AX
    CALL hanoi
    ADD SP, 8
    DEC [rounds]
    JNE main
    MOV AX, [sum]
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    SYSCALL EXIT

; hanoi(n, from, to, via)
hanoi:
    PUSH BP
    MOV BP, SP
    MOV AX, [BP+4]       ; n
    CMP AX, 0
    JE moved
    MOV BX, [BP+8]       ; to
    PUSH BX
    MOV BX, [BP+10]      ; via
    PUSH BX
    MOV BX, [BP+6]       ; from
    PUSH BX
    DEC AX
    PUSH AX
    CALL hanoi
    ADD SP, 8
    MOV AX, [sum]
    MOV BX, 3
    MUL BX
    ADD AX, [BP+6]       ; from
    SUB AX, [BP+8]       ; to
    MOV [sum], AX
    MOV BX, [BP+6]       ; from
    PUSH BX
    MOV BX, [BP+8]       ; to
    PUSH BX
    MOV BX, [BP+10]      ; via
    PUSH BX
    MOV AX, [BP+4]       ; n
    DEC AX
    PUSH AX
    CALL hanoi
    ADD SP, 8
moved:
    POP BP
    RET

rounds: DW 800           ; SIZE
sum: DW 0
