; Balls bounce under gravity, until the program is stopped.
;   vm2go run bounce.asm
; A ball is x, y and their speeds, in sixteenths of a pixel, then its radius and colour.
.MEMORY 2K
balls:  DW  400,  600,  30, 0, 13, 2
        DW 1900,  900, -42, 0,  9, 3
        DW 1200, 1300,  21, 0,  6, 1
        DW  800,  800, -27, 0,  4, 3
title:  DB "X366 on vm2go", 0
hello:  DB "These bounce until you stop them.\n", 0

main:
    MOV AX, hello
    SYSCALL PRINT_STRING
    SYSCALL SCREEN
frame:
    CALL background
    MOV DI, balls
each_ball:
    CALL fly
    MOV AX, [DI+10]
    SYSCALL SET_COLOR
    MOV AX, [DI]
    SHR AX, 4
    MOV BX, [DI+2]
    SHR BX, 4
    MOV CX, [DI+8]
    MOV DX, 1
    SYSCALL DRAW_CIRCLE
    ADD DI, 12
    MOV AX, title           ; this follows the last ball
    CMP DI, AX
    JL each_ball
    SYSCALL PAINT_DISPLAY
    MOV AX, 30
    SYSCALL SLEEP
    JMP frame

background:
    MOV AX, 0
    SYSCALL SET_COLOR
    SYSCALL CLEAR_SCREEN
    MOV AX, 1
    SYSCALL SET_COLOR
    MOV AX, 0
    MOV BX, 136
    MOV CX, 160
    MOV DX, 8
    MOV SI, 1
    SYSCALL DRAW_RECT
    MOV AX, 3
    SYSCALL SET_COLOR
    MOV AX, 41
    MOV BX, 6
    MOV CX, title
    SYSCALL DRAW_TEXT
    RET

; Moves the ball at DI on by one frame.
fly:
    MOV CX, [DI+8]
    SHL CX, 4               ; its radius, in sixteenths
    MOV AX, [DI]
    ADD AX, [DI+4]
    MOV DX, 2560
    SUB DX, CX
    CMP AX, CX
    JL wall
    CMP AX, DX
    JG wall
    MOV [DI], AX
    JMP fall
wall:
    MOV AX, [DI+4]
    NEG AX
    MOV [DI+4], AX
fall:
    MOV BX, [DI+6]
    ADD BX, 4
    MOV AX, [DI+2]
    ADD AX, BX
    MOV DX, 2176
    SUB DX, CX
    CMP AX, DX
    JG floor
    MOV [DI+2], AX
    MOV [DI+6], BX
    RET
floor:
    NEG BX
    MOV [DI+6], BX
    RET
