; Each line that is wrong says what its error must match.
    PUHS AX                 ; ERROR did you mean PUSH\?
    SYSCALL PRINT_IN        ; ERROR did you mean PRINT_INT\?
    JMP finsh               ; ERROR undefined label finsh; did you mean finish\?
    MOV AX, CZ              ; ERROR did you mean CX\?
    MOV AH, 4               ; ERROR no high-byte registers
    MOV AH, 4Ch             ; ERROR no high-byte registers
    PUSH AZ                 ; ERROR did you mean AX\?
    MOV pad, AX             ; ERROR write \[pad\]
    MOV AX, 1 // one        ; ERROR a comment starts with ;
    MOV AX, BH              ; ERROR no high-byte registers
    ADD [total], AX         ; ERROR must be a register: write MOV BX, \[addr\]
    MOV [total], [BX]       ; ERROR memory to memory
    PUSH 5                  ; ERROR MOV the value into one first
    INT 21h                 ; ERROR write SYSCALL
    MOV AX, 0FFh            ; ERROR write 0xFF$
    MOV WORD PTR [BX], 1    ; ERROR no WORD PTR
    JMP $finish             ; ERROR write finish$
    MOV [total], 300        ; ERROR 300 does not fit.*0 to 255
    MOV AX, [BX+total]      ; ERROR -128 to 127.*\[base\+index\]
    MOV AX, 70000           ; ERROR -32768 to 65535
    MUL AX, BX              ; ERROR write MUL BX
    MOV AX, 'ab'            ; ERROR not one character
finish:
finish: HLT                 ; ERROR duplicate label finish.*line 24
pad:   DB 200 DUP(0)
total: DW 0
count  DW 0                 ; ERROR write count:
