; Prints Sierpinski's triangle: a cell is filled where its row and column share no bit.
    mov r8, 15              ; the row, counting down
row:
    mov r7, r8
indent:
    cmp r7, 0
    je $cells
    mov r3, $blank
    mov r2, 1
    call $print
    dec r7
    jmp $indent
cells:
    mov r3, $star
    mov r6, r7
    and r6, r8
    cmp r6, 0
    je $cell
    mov r3, $blank
cell:
    mov r2, 2
    call $print
    inc r7
    mov r6, r7
    add r6, r8
    cmp r6, 16
    jl $cells
    mov r3, $newline
    mov r2, 1
    call $print
    dec r8
    cmp r8, 0
    jge $row
    hlt

; Prints r2 bytes at r3.
print:
    mov r1, 0
    syscall 4
    ret

star:
    db "* "
blank:
    db "  "
newline:
    db "\n"
