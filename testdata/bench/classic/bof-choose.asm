; Computes 24 choose 12 by Pascal's rule, with no table, N times.
main:
    mov r1, 24
    mov r2, 12
    call $choose
    call $fold
    mov r7, $rounds
    mov r1, [r7]
    dec r1
    mov [r7], r1
    cmp r1, 0
    jne $main
    mov r7, $sum
    mov r1, [r7]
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

; Returns r1 choose r2.
choose:
    cmp r2, 0
    je $one
    cmp r1, r2
    je $one
    dec r1
    push r1
    push r2
    call $choose
    pop r2
    pop r3
    push r1
    mov r1, r3
    dec r2
    call $choose
    pop r2
    add r1, r2
    ret
one:
    mov r1, 1
    ret

; Adds r1 to the checksum. Uses r7 and r8.
fold:
    mov r7, $sum
    mov r8, [r7]
    mov r7, 31
    mul r8, r7
    add r8, r1
    mov r7, $sum
    mov [r7], r8
    ret

digits:
    dqw 0, 0, 0
digits_end:
    dqw 10
rounds:
    dqw 20               ; SIZE
sum:
    dqw 0
seed:
    dqw 1
