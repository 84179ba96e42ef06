; Inserts pseudo-random keys into an open-addressed hash table of 65536 slots, and counts the probes.
    mov r8, 400 ; SIZE
    mov r7, 0 ; probes
    mov r6, 1 ; the key
round:
    syscall 2
    mov r2, r1
    mov r3, 65536
    mov r4, 0
    mov r5, 8
clear:
    mov [r2], r4
    add r2, r5
    dec r3
    cmp r3, 0
    jne $clear
    mov r3, 40000
insert:
    mov r4, 6364136223846793005
    mul r6, r4
    mov r4, 1442695040888963407
    add r6, r4
    mov r2, r6
    shr r2, 48
probe:
    inc r7
    mov r4, r2
    shl r4, 3
    add r4, r1
    mov r5, [r4]
    cmp r5, 0
    je $free
    inc r2
    mov r5, 65535
    and r2, r5
    jmp $probe
free:
    mov [r4], r6
    dec r3
    cmp r3, 0
    jne $insert
    dec r8
    cmp r8, 0
    jne $round
    mov r1, r7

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
