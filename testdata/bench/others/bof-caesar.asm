; Shifts each of 4000 bytes by the one before it, N times.
; A store has 8 bytes, so each byte is a read-modify-write that keeps the next seven.
    syscall 2
    mov r8, r1
    mov r7, 30000 ; SIZE
    mov r6, 0               ; the checksum
round:
    mov r1, r8
    mov r2, 4000
    mov r3, r7
next:
    mov r4, [r1]
    add r3, r4
    add r3, r2
    mov r5, 255
    and r3, r5
    mov r5, -256
    and r4, r5
    or r4, r3
    mov [r1], r4
    add r6, r3
    inc r1
    dec r2
    cmp r2, 0
    jne $next
    dec r7
    cmp r7, 0
    jne $round
    mov r1, r6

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
