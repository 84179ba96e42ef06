; Finds the edit distance of two pseudo-random strings of 300 letters, N times.
; In the style of a compiler: r8 is a frame pointer, and the inner loop makes calls.
    call $main
    jmp $finish

least:
    push r8
    mov r8, sp
    mov r1, [r8 + 16]
    mov r2, [r8 + 24]
    cmp r1, r2
    jge $else_1
    mov r1, [r8 + 16]
    mov sp, r8
    pop r8
    ret
else_1:
    mov r1, [r8 + 24]
    mov sp, r8
    pop r8
    ret

distance:
    push r8
    mov r8, sp
    mov r6, 32
    sub sp, r6
    mov r1, 0
    mov [r8 - 8], r1
while_3:
    mov r1, [r8 - 8]
    push r1
    mov r1, [r8 + 40]
    mov r2, 1
    add r1, r2
    mov r2, r1
    pop r1
    cmp r1, r2
    jge $while_end_4
    mov r1, [r8 - 8]
    push r1
    mov r1, [r8 - 8]
    shl r1, 3
    mov r2, [r8 + 32]
    add r1, r2
    pop r2
    mov [r1], r2
    mov r1, [r8 - 8]
    mov r2, 1
    add r1, r2
    mov [r8 - 8], r1
    jmp $while_3
while_end_4:
    mov r1, 0
    mov [r8 - 16], r1
while_5:
    mov r1, [r8 - 16]
    mov r2, [r8 + 40]
    cmp r1, r2
    jge $while_end_6
    mov r1, 0
    shl r1, 3
    mov r2, [r8 + 32]
    add r1, r2
    mov r1, [r1]
    mov [r8 - 24], r1
    mov r1, [r8 - 16]
    mov r2, 1
    add r1, r2
    push r1
    mov r1, 0
    shl r1, 3
    mov r2, [r8 + 32]
    add r1, r2
    pop r2
    mov [r1], r2
    mov r1, 0
    mov [r8 - 8], r1
while_7:
    mov r1, [r8 - 8]
    mov r2, [r8 + 40]
    cmp r1, r2
    jge $while_end_8
    mov r1, [r8 - 24]
    mov [r8 - 32], r1
    mov r1, [r8 - 16]
    shl r1, 3
    mov r2, [r8 + 16]
    add r1, r2
    mov r1, [r1]
    push r1
    mov r1, [r8 - 8]
    shl r1, 3
    mov r2, [r8 + 24]
    add r1, r2
    mov r1, [r1]
    mov r2, r1
    pop r1
    cmp r1, r2
    je $else_9
    mov r1, [r8 - 32]
    mov r2, 1
    add r1, r2
    mov [r8 - 32], r1
else_9:
    mov r1, [r8 - 8]
    mov r2, 1
    add r1, r2
    shl r1, 3
    mov r2, [r8 + 32]
    add r1, r2
    mov r1, [r1]
    mov [r8 - 24], r1
    mov r1, [r8 - 8]
    shl r1, 3
    mov r2, [r8 + 32]
    add r1, r2
    mov r1, [r1]
    push r1
    mov r1, [r8 - 24]
    push r1
    call $least
    mov r2, 16
    add sp, r2
    mov r2, 1
    add r1, r2
    push r1
    mov r1, [r8 - 32]
    push r1
    call $least
    mov r2, 16
    add sp, r2
    push r1
    mov r1, [r8 - 8]
    mov r2, 1
    add r1, r2
    shl r1, 3
    mov r2, [r8 + 32]
    add r1, r2
    pop r2
    mov [r1], r2
    mov r1, [r8 - 8]
    mov r2, 1
    add r1, r2
    mov [r8 - 8], r1
    jmp $while_7
while_end_8:
    mov r1, [r8 - 16]
    mov r2, 1
    add r1, r2
    mov [r8 - 16], r1
    jmp $while_5
while_end_6:
    mov r1, [r8 + 40]
    shl r1, 3
    mov r2, [r8 + 32]
    add r1, r2
    mov r1, [r1]
    mov sp, r8
    pop r8
    ret

main:
    push r8
    mov r8, sp
    mov r6, 48
    sub sp, r6
    mov r1, 1000 ; SIZE
    mov [r8 - 8], r1
    syscall 2
    mov [r8 - 16], r1
    mov r1, [r8 - 16]
    mov r2, 2400
    add r1, r2
    mov [r8 - 24], r1
    mov r1, 1
    mov [r8 - 32], r1
    mov r1, 0
    mov [r8 - 40], r1
while_11:
    mov r1, [r8 - 8]
    mov r2, 0
    cmp r1, r2
    jle $while_end_12
    mov r1, 0
    mov [r8 - 48], r1
while_13:
    mov r1, [r8 - 48]
    mov r2, 600
    cmp r1, r2
    jge $while_end_14
    mov r1, [r8 - 32]
    mov r2, 6364136223846793005
    mul r1, r2
    mov r2, 1442695040888963407
    add r1, r2
    mov [r8 - 32], r1
    mov r1, [r8 - 32]
    shr r1, 62
    push r1
    mov r1, [r8 - 48]
    shl r1, 3
    mov r2, [r8 - 16]
    add r1, r2
    pop r2
    mov [r1], r2
    mov r1, [r8 - 48]
    mov r2, 1
    add r1, r2
    mov [r8 - 48], r1
    jmp $while_13
while_end_14:
    mov r1, [r8 - 40]
    mov r2, 31
    mul r1, r2
    push r1
    mov r1, 300
    push r1
    mov r1, [r8 - 24]
    mov r2, 2400
    add r1, r2
    push r1
    mov r1, [r8 - 24]
    push r1
    mov r1, [r8 - 16]
    push r1
    call $distance
    mov r2, 32
    add sp, r2
    mov r2, r1
    pop r1
    add r1, r2
    mov [r8 - 40], r1
    mov r1, [r8 - 8]
    mov r2, 1
    sub r1, r2
    mov [r8 - 8], r1
    jmp $while_11
while_end_12:
    mov r1, [r8 - 40]
    mov sp, r8
    pop r8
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
