; Mixes a table of 2000 words into a checksum, N times.
; Self-modifying code, as on a machine with no index register: the load's address is patched for
; every word, and the instruction that mixes is switched between ADD and XOR for every round.
.MEMORY 8K
rounds: DW 30000            ; SIZE
table:  DW 2000 DUP(0)

    MOV SI, table
    MOV CX, 2000
fill:
    MOV AX, CX
    MUL CX
    MOV [SI], AX
    ADD SI, 2
    LOOP fill

    MOV DI, 1               ; the checksum
round:
    CALL sweep
    MOV AX, [mix]
    XOR AX, 0x1400
    MOV [mix], AX
    DEC [rounds]
    JNZ round

    MOV AX, DI
    SYSCALL PRINT_INT
    MOV AX, '\n'
    SYSCALL PRINT_CHAR
    SYSCALL EXIT

sweep:
    MOV BX, fetch
    MOV DX, table
    MOV CX, 2000
next:
    MOV [BX+2], DX
fetch:
    MOV AX, [0]
mix:
    ADD DI, AX
    MOV AX, DI
    SHR AX, 5
    ADD DI, AX
    ADD DX, 2
    LOOP next
    RET
