; A stack calculator that runs a program of its own through a table of functions,
; and prints 2 to the power 62, less 57: the largest prime below it.
    mov r8, $program
    syscall 2
    mov r7, r1              ; the calculator's stack, on the heap
next:
    mov r6, [r8]
    mov r1, 8
    add r8, r1
    call r6
    jmp $next

literal:
    mov r1, [r8]
    mov r2, 8
    add r8, r2
    add r7, r2
    mov [r7], r1
    ret

; Pops the top value into r2, and loads the one below it into r1.
two_values:
    mov r2, [r7]
    mov r1, 8
    sub r7, r1
    mov r1, [r7]
    ret

minus:
    call $two_values
    sub r1, r2
    mov [r7], r1
    ret

power:
    call $two_values
    mov r3, 1
multiply:
    mul r3, r1
    dec r2
    cmp r2, 0
    jg $multiply
    mov [r7], r3
    ret

show:
    mov r1, [r7]
    call $digits
    mov r3, $newline
    mov r1, 0
    mov r2, 1
    syscall 4
    hlt

; Prints r1 in decimal: the leading digits first, by recursion.
digits:
    mov r2, 10
    mov r3, r1
    mod r3, r2
    push r3
    div r1, r2
    cmp r1, 0
    je $last_digit
    call $digits
last_digit:
    pop r1
    mov r3, $numerals
    add r3, r1
    mov r1, 0
    mov r2, 1
    syscall 4
    ret

program:
    dqw $literal, 2, $literal, 62, $power, $literal, 57, $minus, $show
numerals:
    db "0123456789"
newline:
    db "\n"
