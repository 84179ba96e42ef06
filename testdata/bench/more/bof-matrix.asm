; Multiplies two 64x64 matrices on the heap, through a dot-product function.
    syscall 2
    mov r2, 8192
    mov r3, 1
    mov r4, 6364136223846793005
    mov r5, 8
seed:
    mul r3, r4
    inc r3
    mov [r1], r3
    add r1, r5
    dec r2
    cmp r2, 0
    jg $seed

    mov r8, 800 ; SIZE
round:
    mov r6, 0 ; the row's offset
row:
    mov r7, 0 ; the column's offset
column:
    syscall 2
    push r1
    mov r2, 32768
    add r2, r1
    add r2, r7
    add r1, r6
    call $dot
    pop r2
    add r2, r6
    add r2, r7
    add r1, r8
    mov [r2 + 65536], r1
    mov r5, 8
    add r7, r5
    cmp r7, 512
    jl $column
    mov r5, 512
    add r6, r5
    cmp r6, 32768
    jl $row
    syscall 2
    mov r2, [r1 + 65544]
    mov [r1 + 8], r2
    dec r8
    cmp r8, 0
    jne $round
    mov r1, r2
    jmp $finish

; r1 = the row at r1 times the column at r2.
dot:
    push r6
    push r7
    mov r3, 0
    mov r4, 64
term:
    mov r6, [r1]
    mov r7, [r2]
    mul r6, r7
    add r3, r6
    mov r5, 8
    add r1, r5
    mov r5, 512
    add r2, r5
    dec r4
    cmp r4, 0
    jne $term
    mov r1, r3
    pop r7
    pop r6
    ret

; Prints r1 in decimal, then a newline, and halts.
finish:
    mov r4, $digits_end
    mov r5, 10
    mov r6, 48
    mov r2, 1
digit:
    mov r7, r1
    mod r7, r5
    add r7, r6
    mov r8, [r4]
    shl r8, 8
    or r8, r7
    dec r4
    mov [r4], r8
    inc r2
    div r1, r5
    cmp r1, 0
    jne $digit
    mov r3, r4
    mov r1, 0
    syscall 4
    hlt

digits:
    dqw 0, 0, 0
digits_end:
    dqw 10
