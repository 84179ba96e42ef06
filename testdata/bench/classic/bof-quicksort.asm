; Quicksorts 20000 pseudo-random numbers on the heap, N times.
main:
    syscall 2
    mov r2, r1
    mov r3, r1
    mov r4, 20000
    mov r5, 8
fill:
    call $random
    mov [r3], r1
    add r3, r5
    dec r4
    cmp r4, 0
    jne $fill
    push r2
    mov r1, r2
    mov r2, r3
    sub r2, r5
    call $sort
    pop r3
    mov r4, 20000
    mov r5, 8
check:
    mov r1, [r3]
    call $fold
    add r3, r5
    dec r4
    cmp r4, 0
    jne $check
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

; Sorts the numbers from r1 to r2, both included.
sort:
    cmp r1, r2
    jge $sorted
    mov r8, 8
    mov r5, [r2]         ; the pivot
    mov r3, r1
    mov r4, r1
split:
    mov r6, [r4]
    cmp r6, r5
    jge $larger
    mov r7, [r3]
    mov [r3], r6
    mov [r4], r7
    add r3, r8
larger:
    add r4, r8
    cmp r4, r2
    jl $split
    mov r7, [r3]
    mov [r3], r5
    mov [r2], r7
    push r2
    push r3
    mov r2, r3
    sub r2, r8
    call $sort
    pop r1
    pop r2
    mov r8, 8
    add r1, r8
    call $sort
sorted:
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
    dqw 120              ; SIZE
sum:
    dqw 0
seed:
    dqw 1
