; Each line that is wrong says what its error must match.
    puhs r1                 ; ERROR did you mean push\?
    jmp done                ; ERROR write \$done
    jmp $dnoe               ; ERROR did you mean \$done\?
    mov r9, 1               ; ERROR r1 to r8
    mov ah, 1               ; ERROR r1 to r8
    add r1, 5               ; ERROR mov the number into one first
    push 5                  ; ERROR mov the number into one first
    add [r1], r2            ; ERROR only mov takes a memory operand
    mov [r1], [r2]          ; ERROR memory to memory
    mov r1, [$done]         ; ERROR an address needs a register
    mov r1, [r2 + r3]       ; ERROR one register and a number
    mov r1, qword ptr [r2]  ; ERROR no WORD PTR
    mov r1, 0FFh            ; ERROR write 0xFF$
    int 21h                 ; ERROR write syscall
    shl r1, 256             ; ERROR 0 to 255
    dw 70000                ; ERROR does not fit
    db "\q"                 ; ERROR unknown escape
$again:                     ; ERROR write again:
done:
