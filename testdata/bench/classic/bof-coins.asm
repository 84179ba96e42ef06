; Counts the ways to pay 10000 with 20 pseudo-random coins, N times.
main:
    syscall 2
    mov r6, r1
    mov r5, 8
    mov r4, 80008
    add r4, r6           ; the end of the table
    mov r3, r6
    mov r1, 0
clear:
    mov [r3], r1
    add r3, r5
    cmp r3, r4
    jl $clear
    mov r1, 1
    mov [r6], r1
    mov r2, 20
coin:
    call $random
    mov r8, 255
    and r1, r8
    inc r1
    call $allow
    dec r2
    cmp r2, 0
    jne $coin
    sub r4, r5
    mov r1, [r4]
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

; Adds the ways that use a coin of r1.
allow:
    push r2
    shl r1, 3
    add r1, r6
    mov r3, r6
amount:
    mov r2, [r1]
    mov r7, [r3]
    add r2, r7
    mov [r1], r2
    add r1, r5
    add r3, r5
    cmp r1, r4
    jl $amount
    pop r2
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

; Returns the next pseudo-random number in r1. Uses r7 and r8.
random:
    mov r7, $seed
    mov r1, [r7]
    mov r8, 6364136223846793005
    mul r1, r8
    inc r1
    mov [r7], r1
    shr r1, 40
    ret

digits:
    dqw 0, 0, 0
digits_end:
    dqw 10
rounds:
    dqw 1500             ; SIZE
sum:
    dqw 0
seed:
    dqw 1
