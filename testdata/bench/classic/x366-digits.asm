; Multiplies out 300 factorial in an array on the stack, N times.
.MEMORY 16K
main:
    MOV AX, 300
    CALL factorial
    CALL fold
    DEC [rounds]
    JNE main
    MOV AX, [sum]
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    SYSCALL EXIT

; Returns the sum of the decimal digits of the factorial of AX.
factorial:
    PUSH BP
    MOV BP, SP
    SUB SP, 1404
    MOV [BP-2], AX
    MOV [BP-4], 1
    MOV DI, SP
    MOV [DI], 1
times:
    MOV SI, DI
    MOV CX, [BP-4]       ; length
    MOV DX, 0
digit:
    MOV AX, [SI]
    PUSH DX
    MOV BX, [BP-2]       ; n
    MUL BX
    POP DX
    ADD AX, DX
    MOV BX, 10
    DIV BX
    MOV [SI], DX
    MOV DX, AX
    ADD SI, 2
    LOOP digit
carry:
    CMP DX, 0
    JE counted
    MOV AX, DX
    DIV BX
    MOV [SI], DX
    MOV DX, AX
    ADD SI, 2
    INC [BP-4]           ; length
    JMP carry
counted:
    DEC [BP-2]           ; n
    JNE times
    MOV AX, 0
    MOV CX, [BP-4]       ; length
add:
    ADD AX, [DI]
    ADD DI, 2
    LOOP add
    MOV SP, BP
    POP BP
    RET

; Adds AX to the checksum.
fold:
    PUSH BX
    PUSH CX
    MOV CX, AX
    MOV AX, [sum]
    MOV BX, 31
    MUL BX
    ADD AX, CX
    MOV [sum], AX
    POP CX
    POP BX
    RET

rounds: DW 600           ; SIZE
sum: DW 0
