; Prints the primes up to a limit, ten to a line, with a sieve.
;   vm2go run primes.asm 200
.MEMORY 16K
limit:    DW 100
too_big:  DB "The limit must be from 2 to 15000.\n", 0
summary:  DB " primes\n", 0
struck:   DB 15001 DUP(0)

main:
    CMP AX, 0               ; AX points to the input, if there is any
    JE sieve
    SYSCALL ATOI
    MOV [limit], AX
    CMP AX, 2
    JL refuse
    CMP AX, 15000
    JG refuse

sieve:
    MOV DI, 0               ; primes found
    MOV SI, 2               ; the candidate
candidate:
    MOV BX, struck
    ADD BX, SI
    MOV AL, [BX]
    CMP AL, 0
    JNE next
    CALL show
    CALL strike_multiples
next:
    INC SI
    CMP SI, [limit]
    JLE candidate

    MOV AX, '\n'
    SYSCALL PRINT_CHAR
    MOV AX, DI
    SYSCALL PRINT_INT
    MOV AX, summary
    SYSCALL PRINT_STRING
    SYSCALL EXIT

refuse:
    MOV AX, too_big
    SYSCALL PRINT_STRING
    SYSCALL EXIT

; Prints SI after a space or a line break, and counts it in DI.
show:
    CMP DI, 0
    JE number
    MOV AX, DI
    MOV CX, 10
    DIV CX
    MOV AX, ' '
    CMP DX, 0
    JNE separate
    MOV AX, '\n'
separate:
    SYSCALL PRINT_CHAR
number:
    MOV AX, SI
    SYSCALL PRINT_INT
    INC DI
    RET

strike_multiples:
    MOV CX, SI
    MOV AL, 1
strike:
    ADD CX, SI
    CMP CX, [limit]
    JG struck_all
    MOV BX, struck
    ADD BX, CX
    MOV [BX], AL
    JMP strike
struck_all:
    RET
