; Push each crate onto a mark. Arrows or W, A, S and D move; R starts again, and Q quits.
;   vm2go run crates.asm
;   vm2go build crates.asm --target web -o crates.html
.MEMORY 2K
level:  DB "##########"
        DB "#   #    #"
        DB "# $ # .. #"
        DB "#   $    #"
        DB "## ###   #"
        DB "#    $ . #"
        DB "#        #"
        DB "##########"
crates: DB 80 DUP(0)        ; 1 where a crate is now
player: DW 0                ; a cell: ten to a row
left:   DW 0                ; the crates that are not on a mark
help:   DB "Push each crate onto a mark.\nArrows or WASD move, R starts again, Q quits.\n", 0
task:   DB "Push crates onto marks", 0
praise: DB "Solved! R plays again", 0
solved: DB "Solved!\n", 0
; Each key, and the step that it takes. An arrow comes as ESC, [ and a capital.
keys:   DW 'w', -10, 's', 10, 'd', 1, 'a', -1, 0
arrows: DW 'A', -10, 'B', 10, 'C', 1, 'D', -1, 0

main:
    MOV AX, help
    SYSCALL PRINT_STRING
    SYSCALL SCREEN
again:
    CALL set_up
turn:
    CALL draw
read_key:
    SYSCALL READ_CHAR
    CMP AX, 0               ; the input has ended
    JE quit
    CMP AX, 27
    JNE letter
    SYSCALL READ_CHAR
    CMP AX, '['
    JNE letter
    SYSCALL READ_CHAR
    MOV BX, arrows
    JMP find_key
letter:
    OR AX, 0x20             ; a capital counts as its small letter
    CMP AX, 'q'
    JE quit
    CMP AX, 'r'
    JE again
    MOV BX, keys
find_key:
    MOV CX, [BX]
    CMP CX, 0
    JE read_key
    ADD BX, 4
    CMP CX, AX
    JNE find_key
    MOV DX, [BX-2]
    CALL move
    JMP turn
quit:
    SYSCALL EXIT

; Puts the crates and the player where the level has them.
set_up:
    MOV SI, 0
each_start:
    CALL ground
    CMP AX, '$'
    SETE AX
    MOV BX, crates
    ADD BX, SI
    MOV [BX], AL
    INC SI
    CMP SI, 80
    JL each_start
    MOV AX, 53
    MOV [player], AX
    RET

; Gives what the level has at the cell SI in AX, and whether a crate is there in CX.
ground:
    MOV BX, crates
    ADD BX, SI
    MOV CL, [BX]
    MOV BX, level
    ADD BX, SI
    MOV AL, [BX]
    RET

; Takes the step DX, and pushes a crate if there is room behind it.
move:
    MOV SI, [player]
    ADD SI, DX
    MOV DI, SI
    CALL ground
    CMP AX, '#'
    JE moved
    CMP CX, 0
    JE walk
    ADD SI, DX
    CALL ground
    CMP AX, '#'
    JE moved
    CMP CX, 0
    JNE moved
    MOV BX, crates
    ADD BX, DI
    MOV [BX], CL
    ADD BX, DX
    INC CX
    MOV [BX], CL
walk:
    MOV [player], DI
moved:
    RET

; Draws the level, and says so when no crate is left.
draw:
    MOV AX, 3
    SYSCALL SET_COLOR
    SYSCALL CLEAR_SCREEN
    MOV SI, 0
    MOV [left], SI
each_cell:
    CALL draw_cell
    INC SI
    CMP SI, 80
    JL each_cell
    MOV CX, task
    MOV AX, [left]
    CMP AX, 0
    JNE caption
    MOV AX, solved
    SYSCALL PRINT_STRING
    MOV CX, praise
caption:
    MOV AX, 0
    SYSCALL SET_COLOR
    MOV AX, 14
    MOV BX, 132
    SYSCALL DRAW_TEXT
    SYSCALL PAINT_DISPLAY
    RET

; Draws the cell SI.
draw_cell:
    CALL ground
    CMP AX, '#'
    JE wall
    CMP CX, 0
    JNE crate
    CMP SI, [player]
    JE person
    CMP AX, '.'
    JNE drawn
    MOV AX, 1
    MOV DI, 6
    JMP square
wall:
    MOV AX, 1
    MOV DI, 0
    JMP square
crate:
    CMP AX, '.'
    SETNE BP                ; a crate on a mark stays dark
    ADD BP, [left]
    PUSH AX
    MOV [left], BP
    MOV AX, 0
    MOV DI, 2
    CALL square
    POP AX
    CMP AX, '.'
    JE drawn
    MOV AX, 2
    MOV DI, 4
    JMP square
person:
    MOV AX, 0
    SYSCALL SET_COLOR
    MOV DI, 8
    CALL corner
    MOV CX, 6
    MOV DX, 1
    SYSCALL DRAW_CIRCLE
drawn:
    RET

; Fills the cell SI with the colour AX, but for a margin of DI pixels.
square:
    SYSCALL SET_COLOR
    CALL corner
    MOV CX, 16
    SUB CX, DI
    SUB CX, DI
    MOV DX, CX
    SYSCALL DRAW_RECT
    RET

; Gives the corner of the cell SI, moved in by DI pixels, in AX and BX.
corner:
    MOV AX, SI
    MOV CX, 10
    DIV CX
    MOV BX, AX
    SHL BX, 4
    ADD BX, DI
    MOV AX, DX
    SHL AX, 4
    ADD AX, DI
    RET
