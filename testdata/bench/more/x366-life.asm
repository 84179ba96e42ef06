; Conway's Life on 78x70 cells, each generation drawn as 2x2 rectangles.
.MEMORY 16K
rounds: DW 4000             ; SIZE
x:      DW 0
y:      DW 0
cells:  DB 5760 DUP(0)      ; 80x72, with a dead border
fresh:  DB 5760 DUP(0)

    MOV SI, cells
    MOV AX, 5
    MOV BX, 25173
    MOV CX, 5760
seed:
    MUL BX
    ADD AX, 13849
    MOV DX, AX
    SHR DX, 15
    MOV [SI], DL
    INC SI
    LOOP seed

generation:
    MOV AX, 0
    SYSCALL SET_COLOR
    SYSCALL CLEAR_SCREEN
    MOV AX, 3
    SYSCALL SET_COLOR
    MOV DI, cells+81
    MOV [y], 2
row:
    MOV [x], 2
cell:
    MOV AL, [DI-81]
    MOV BL, [DI-80]
    ADD AX, BX
    MOV BL, [DI-79]
    ADD AX, BX
    MOV BL, [DI-1]
    ADD AX, BX
    MOV BL, [DI+1]
    ADD AX, BX
    MOV BL, [DI+79]
    ADD AX, BX
    MOV BL, [DI+80]
    ADD AX, BX
    MOV BL, [DI+81]
    ADD AX, BX
    MOV BL, [DI]
    OR AX, BX
    CMP AX, 3
    SETE AX
    MOV SI, DI
    ADD SI, 5760
    MOV [SI], AL
    CMP AX, 0
    JE drawn
    MOV AX, [x]
    MOV BX, [y]
    MOV CX, 2
    MOV DX, 2
    SYSCALL DRAW_RECT
drawn:
    INC DI
    MOV AX, [x]
    ADD AX, 2
    MOV [x], AX
    CMP AX, 158
    JL cell
    ADD DI, 2
    MOV AX, [y]
    ADD AX, 2
    MOV [y], AX
    CMP AX, 142
    JL row
    SYSCALL PAINT_DISPLAY

    MOV SI, fresh
    MOV DI, cells
    MOV CX, 5760
copy:
    MOV AL, [SI]
    MOV [DI], AL
    INC SI
    INC DI
    LOOP copy
    DEC [rounds]
    JNZ generation

    MOV AX, 0
    MOV SI, 0x4000
    MOV CX, 5760
sum:
    MOV BL, [SI]
    ADD AX, BX
    INC SI
    LOOP sum
    SYSCALL PRINT_INT
    MOV AX, '\n'
    SYSCALL PRINT_CHAR
    SYSCALL EXIT
