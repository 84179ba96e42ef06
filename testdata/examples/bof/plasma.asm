; Bands of colour that drift and bend, until Ctrl-C.
;   vm2go run --display browser plasma.asm
    call $make_palette
    mov r1, $frame
    syscall 1
    ret

; Fills the heap's first 256 words with a wheel of colours.
make_palette:
    syscall 2
    mov r8, r1
    mov r7, 0
next_colour:
    mov r1, 170
    call $wave
    mov r6, r1              ; blue
    mov r1, 85
    call $wave
    shl r6, 8
    or r6, r1               ; green
    mov r1, 0
    call $wave
    shl r6, 8
    or r6, r1               ; red
    mov [r8], r6
    mov r1, 8
    add r8, r1
    inc r7
    cmp r7, 256
    jl $next_colour
    ret

; r1 = a triangle wave from 0 to 254, at r7 + r1.
wave:
    add r1, r7
    mov r2, 255
    and r1, r2
    cmp r1, 128
    jl $rising
    sub r2, r1
    mov r1, r2
rising:
    shl r1, 1
    ret

frame:
    mov r7, $time
    mov r8, [r7]
    inc r8
    mov [r7], r8
    syscall 6
    mov r7, r1              ; the next pixel
    mov r6, -240            ; y
row:
    mov r5, -320            ; x
pixel:
    mov r3, r5
    mul r3, r5
    mov r4, r6
    mul r4, r6
    add r3, r4
    shr r3, 8               ; rings
    mov r4, r5
    add r4, r8
    mul r4, r6
    shr r4, 7               ; and a saddle that slides across them
    add r3, r4
    sub r3, r8
    sub r3, r8
    mov r4, 255
    and r3, r4
    shl r3, 3
    syscall 2
    add r1, r3
    mov r3, [r1]
    mov [r7], r3            ; eight bytes, of which the next pixel overwrites four
    mov r4, 4
    add r7, r4
    inc r5
    cmp r5, 320
    jl $pixel
    inc r6
    cmp r6, 240
    jl $row
    ret

time:
    dqw 0
