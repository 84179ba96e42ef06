; Counts the palindromes among the words of N pseudo-random texts.
.MEMORY 16K
main:
    MOV SI, text
    MOV CX, 3000
write:
    CALL random
    SHR AX, 14
    JNE letter
    MOV AX, -64
letter:
    ADD AX, 96
    MOV [SI], AL
    INC SI
    LOOP write
    MOV AX, text
    CALL count
    CALL fold
    DEC [rounds]
    JNE main
    MOV AX, [sum]
    SYSCALL PRINT_INT
    MOV AX, 10
    SYSCALL PRINT_CHAR
    SYSCALL EXIT

; Returns the number of palindromes in the string at AX.
count:
    MOV SI, AX
    MOV DI, 0
word:
    MOV AX, SI
find:
    MOV CL, [SI]
    CMP CX, ' '
    JLE found
    INC SI
    JMP find
found:
    MOV BX, SI
    PUSH CX
    CALL palindrome
    POP CX
    ADD DI, AX
    INC SI
    CMP CX, 0
    JNE word
    MOV AX, DI
    RET

; Returns 1 if the bytes from AX up to BX read the same both ways.
palindrome:
    DEC BX
    CMP AX, BX
    JGE yes
    MOV CL, [AX]
    MOV DL, [BX]
    INC AX
    CMP CX, DX
    JE palindrome
    MOV AX, 0
    RET
yes:
    MOV AX, 1
    RET

; Returns the next pseudo-random number in AX.
random:
    PUSH BX
    MOV AX, [seed]
    MOV BX, 25173
    MUL BX
    ADD AX, 13849
    MOV [seed], AX
    POP BX
    RET

; Adds AX to the checksum.
fold:
    PUSH BX
    PUSH CX
    MOV CX, AX
    MOV AX, [sum]
    MOV BX, 31
    MUL BX
    ADD AX, CX
    MOV [sum], AX
    POP CX
    POP BX
    RET

rounds: DW 10000         ; SIZE
sum: DW 0
seed: DW 1
text: DB 3001 DUP(0)
