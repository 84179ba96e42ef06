; Solves the Towers of Hanoi by recursion.
;   vm2go run hanoi.asm 4
disc:   DB "disc ", 0
arrow:  DB " -> ", 0

main:
    MOV DI, 3
    CMP AX, 0
    JE solve
    SYSCALL ATOI
    MOV DI, AX
solve:
    MOV AX, DI
    MOV BX, 'A'
    MOV CX, 'C'
    MOV DX, 'B'
    CALL move
    SYSCALL EXIT

; Moves AX discs from peg BX to peg CX, by way of peg DX.
move:
    CMP AX, 0
    JLE moved
    PUSH BP
    MOV BP, SP
    PUSH AX
    PUSH BX
    PUSH CX
    PUSH DX

    DEC AX
    MOV CX, [BP-8]
    MOV DX, [BP-6]
    CALL move

    MOV AX, disc
    SYSCALL PRINT_STRING
    MOV AX, [BP-2]
    SYSCALL PRINT_INT
    MOV AX, ':'
    SYSCALL PRINT_CHAR
    MOV AX, ' '
    SYSCALL PRINT_CHAR
    MOV AX, [BP-4]
    SYSCALL PRINT_CHAR
    MOV AX, arrow
    SYSCALL PRINT_STRING
    MOV AX, [BP-6]
    SYSCALL PRINT_CHAR
    MOV AX, '\n'
    SYSCALL PRINT_CHAR

    MOV AX, [BP-2]
    DEC AX
    MOV BX, [BP-8]
    MOV CX, [BP-6]
    MOV DX, [BP-4]
    CALL move

    MOV SP, BP
    POP BP
moved:
    RET
