; A register machine of eight instructions runs a hash, N times.
; An interpreter inside the guest: each handler is found in a table.
    mov r1, 0               ; the accumulator
    mov r2, 1               ; the other register
    mov r3, 12000000 ; SIZE
    mov r8, $handlers
restart:
    mov r7, $program
fetch:
    mov r4, [r7]
    mov r5, [r7 + 8]
    mov r6, 16
    add r7, r6
    shl r4, 3
    add r4, r8
    mov r4, [r4]
    jmp r4
do_add:
    add r1, r5
    jmp $fetch
do_mul:
    mul r1, r5
    jmp $fetch
do_swap:
    mov r6, r1
    mov r1, r2
    mov r2, r6
    jmp $fetch
do_mix:
    add r1, r2
    jmp $fetch
do_fold:
    mov r6, r1
    shr r6, 29
    add r1, r6
    jmp $fetch
do_mask:
    and r1, r5
    jmp $fetch
do_skip:
    cmp r1, r5
    jl $fetch
    add r7, r6
    jmp $fetch
do_again:
    dec r3
    cmp r3, 0
    jne $restart
    add r1, r2
    jmp $finish

handlers:
    dqw $do_add, $do_mul, $do_swap, $do_mix, $do_fold, $do_mask, $do_skip, $do_again
program:
    dqw 0, 7, 1, 1000003, 4, 0, 3, 0, 2, 0, 5, 0xFFFFFFFF, 6, 100, 0, 5, 3, 0, 2, 0, 7, 0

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
