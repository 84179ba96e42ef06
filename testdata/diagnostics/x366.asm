; Each line that is wrong says what its error must match.
    PUHS AX                 ; ERROR did you mean PUSH\?
    SYSCALL PRINT_IN        ; ERROR did you mean PRINT_INT\?
    JMP finsh               ; ERROR undefined label finsh; did you mean finish\?
    MOV AX, CZ              ; ERROR did you mean CX\?
    MOV AH, 4               ; ERROR no high-byte registers
    MOV AH, 4Ch             ; ERROR no high-byte registers
    PUSH AZ                 ; ERROR did you mean AX\?
    MOV pad, AX             ; ERROR write \[pad\]
    MOV AX, #1              ; ERROR takes no # or \$ here: write 1$
    MOV AX, BH              ; ERROR no high-byte registers
    ADD [total], AX         ; ERROR must be a register: write MOV BX, \[total\], then ADD BX, AX, then MOV \[total\], BX$
    MOV [total], [BX]       ; ERROR memory to memory: write MOV CX, \[BX\], then MOV \[total\], CX$
    PUSH 5                  ; ERROR write MOV BX, 5, then PUSH BX$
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
    SHL AX, #2              ; ERROR write 2$
    PUSH #-7                ; ERROR write -7$
    DB 1, #2                ; ERROR write 2$
    MOV EX, 1               ; ERROR write SI$
    MOV AX, fx              ; ERROR write DI$
    MOV AX, [FP-2]          ; ERROR write BP$
    MOV AX, [total+EX]      ; ERROR write SI$
    PUSH FP                 ; ERROR write BP$
    INC GX                  ; ERROR the registers are AX, BX
    MUL AX, CX              ; ERROR write MUL CX$
    DIV AX, 10              ; ERROR write MOV BX, 10, then DIV BX$
    MUL BX, DX              ; ERROR write MOV AX, BX, then MUL DX, then MOV BX, AX$
    DIV BX, AX              ; ERROR write MOV CX, AX, then MOV AX, BX, then DIV CX, then MOV BX, AX$
    MUL [BX+2]              ; ERROR write MOV CX, \[BX\+2\], then MUL CX$
    CMP [SI], 0             ; ERROR write MOV BX, \[SI\], then CMP BX, 0$
    JMP DX                  ; ERROR write PUSH DX, then RET$
    SHL DI, CX              ; ERROR repeat SHL DI, 1
count  DW 0                 ; ERROR write count:
