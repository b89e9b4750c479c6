; The controller program for NEC's uPD372 board. It keeps to the host interface in NEC's addendum.
;
; Switches, set by the build:  MINI   true for the SA400, false for the SA800
;                              UNITS  the number of drives, 1 to 4
; The build also defines the chip's ports and bits (W3, W3_STT, ...), the mailbox (CMND, MERF, ...),
; the command codes, and the disk's format (TRACKS, SECTORS, SECTOR_BYTES, SYNC, GAP_0 to GAP_3).
;
; There is no interrupt routine. The board answers each request with an EI, so HLT means "wait for the
; next byte". At 250 kbit/s a byte lasts 64 cycles, 4 of them taken by that EI, and a HLT that is reached
; later misses its byte. The numbers in brackets are the cycles since the HLT before.

        IF MINI
ID_BYTES        EQU 2
STEP_MS         EQU 40          ; addendum
SETTLE_MS       EQU 10          ; addendum
START_MS        EQU 1000        ; motor start, SA400 service manual
IDLE_MS         EQU 2000        ; addendum
READ_SKIP       EQU 8           ; bytes after an ID that may hold a splice, addendum
        ELSE
ID_BYTES        EQU 4
STEP_MS         EQU 10          ; addendum
SETTLE_MS       EQU 8           ; SA800 OEM manual
START_MS        EQU 35          ; head load, SA800 OEM manual
IDLE_MS         EQU 667         ; addendum
READ_SKIP       EQU 13          ; addendum
LOW_CURRENT_FROM EQU 44         ; addendum
        ENDIF

RETRIES         EQU 3           ; addendum
SEARCH_INDEXES  EQU 4           ; addendum: four index pulses enclose three whole turns

ID_MARK         EQU 0FEH
DATA_MARK       EQU 0FBH
DELETED_MARK    EQU 0F8H
INDEX_MARK      EQU 0FCH
GAP_BYTE        EQU 0FFH
PLAIN_CLOCKS    EQU W1_CBS + W1_CB      ; clock FF
MARK_CLOCKS     EQU W1_CBS              ; clock C7
INDEX_CLOCKS    EQU W1_CBS + 10H        ; clock D7

; Our own RAM, between the flags and the stack.
TRIES_LEFT      EQU 0410H
W0_COPY         EQU 0411H       ; W0 cannot be read back
HEAD_TRACKS     EQU 0412H       ; one byte a unit
IDLE_LEFT       EQU 0416H       ; one word a load line: ms until it goes off, or 0
NEW_ID          EQU 041AH       ; the ID that FRMAT writes next
VARIABLES_END   EQU 041EH
STACK           EQU BUFFER

        ORG 0

; ---- RESET, and power-up. CMND stays set until every head is home.

reset:  DI
        MVI A,W0_RST
        OUT W0
        LXI SP,STACK
        LXI H,UNIT
wipe:   MVI M,0
        INX H
        MOV A,L
        CPI VARIABLES_END AND 0FFH
        JNZ wipe
        MVI A,SECTOR_BYTES
        STA SCTSZ
        MVI A,UNITS
next_unit:
        DCR A
        STA UNIT
        CALL init
        LDA UNIT
        ORA A
        JNZ next_unit
        JMP finish

; ---- The end of a command, and the wait for the next.

; Sets the flag at HL and MERF, and gives up the command at any depth.
fail:   MVI M,1
        MVI A,1
        STA MERF
finish: DI
        LXI SP,STACK
        CALL stop_chip
        XRA A
        STA CMND
idle:   IN R0
        ANI R0_TRQ
        CNZ count_idle_time
        LDA CMND
        ORA A
        JZ idle

        MOV C,A
        LXI H,MERF
        MVI B,FLAG_COUNT
clear_flag:
        MVI M,0
        INX H
        DCR B
        JNZ clear_flag
        MOV A,C
        CPI LAST_COMMAND + 1
        LXI H,CMDER
        JNC fail

        LXI H,PRMER             ; as in NEC's program, every command has all four checked
        LDA UNIT
        CPI UNITS
        JNC fail
        LDA TRACK
        CPI TRACKS
        JNC fail
        LDA SECTR
        DCR A
        CPI SECTORS
        JNC fail
        LDA SCTSZ
        SUI LEAST_SCTSZ
        CPI SECTOR_BYTES - LEAST_SCTSZ + 1
        JNC fail

        CALL load_line          ; the idle time starts again
        LXI D,IDLE_MS
        MOV M,E
        INX H
        MOV M,D

        LXI H,finish
        PUSH H
        LXI H,commands - 2
        DAD B                   ; B is 0, and C the command
        DAD B
        MOV E,M
        INX H
        MOV D,M
        XCHG
        PCHL

commands:
        DW read, write, seek, init, format, reset

; ---- The load line: a minifloppy's motor, which also loads its head, or else HEAD LOAD.

; Gives the unit's bit of W0 in A and its idle counter in HL.
load_line:
        LXI H,IDLE_LEFT
        IF MINI
        LDA UNIT
        RRC
        MVI A,W0_WFR
        RNC
        LXI H,IDLE_LEFT + 2
        MVI A,W0_LCT
        ELSE
        MVI A,W0_HLD
        ENDIF
        RET

count_idle_time:
        MVI A,W6_TRR
        OUT W6
        LXI H,IDLE_LEFT
        IF MINI
        MVI B,W0_WFR
        CALL count_down
        LXI H,IDLE_LEFT + 2
        MVI B,W0_LCT
        ELSE
        MVI B,W0_HLD
        ENDIF
; Takes 1 ms off the counter at HL. When it gets to 0, bit B of W0 goes off.
count_down:
        MOV E,M
        INX H
        MOV D,M
        MOV A,D
        ORA E
        RZ
        DCX D
        MOV M,D
        DCX H
        MOV M,E
        MOV A,D
        ORA E
        RNZ
        MOV A,B
; Clears the bits A of W0.
w0_off: CMA
        LXI H,W0_COPY
        ANA M
        JMP set_w0
; Sets the bits A of W0.
w0_on:  LXI H,W0_COPY
        ORA M
set_w0: MOV M,A
        OUT W0
        RET

; Waits at least DE ms. The first tick may come at once, so it does not count.
delay:  INX D
next_tick:
        MVI A,W6_TRR
        OUT W6
await_tick:
        IN R0
        ANI R0_TRQ
        JZ await_tick
        DCX D
        MOV A,D
        ORA E
        JNZ next_tick
        RET

; ---- Moving the head.

; Puts the unit on the A and the B lines, and points HL at its head's track.
select: LDA UNIT
        LXI H,HEAD_TRACKS
        MOV E,A
        MVI D,0
        DAD D
        IF NOT (UNITS GT 2)
        INR A                   ; a line for each drive: 01 or 10
        ENDIF
        ORI W1_UAS              ; W4_UBS is the same bit
        OUT W1
        OUT W4
        RET

; One step. A is W4_STS, plus W4_SID for inward.
step:   OUT W4
        XRI W4_SOS
        OUT W4
        XRI W4_SOS
        OUT W4
        LXI D,STEP_MS
        JMP delay

; INIT: unloads the head and steps out until TRACK 00.
init:   CALL load_line
        CALL w0_off
        CALL select
        MVI M,0
        MVI B,TRACKS
home:   IN R1
        ANI R1_T00
        RNZ
        DCR B
        JZ lost_home
        MVI A,W4_STS
        CALL step
        JMP home
lost_home:                      ; no jump to fail, since RESET has the other units to do
        MVI A,1
        STA NRDY
        STA MERF
        RET

; SEEK.
seek:   CALL select
        LDA TRACK
        CMP M
        RZ
seek_on:
        MVI A,W4_STS
        JC outward
        MVI A,W4_STS + W4_SID
        INR M
        INR M
outward:
        DCR M
        CALL step
        LDA TRACK
        CMP M
        JNZ seek_on
        LXI D,SETTLE_MS
        JMP delay

; Seeks, and has the disk turning under a loaded head.
get_ready:
        CALL seek
        IF NOT MINI
        IN R1
        ANI R1_RYA
        LXI H,NRDY
        JZ fail
        LDA TRACK
        CPI LOW_CURRENT_FROM
        MVI A,W0_LCT
        PUSH PSW
        CC w0_off
        POP PSW
        CNC w0_on
        ENDIF
        CALL load_line
        LXI H,W0_COPY
        MOV B,A
        ANA M
        RNZ
        MOV A,B
        CALL w0_on
        LXI D,START_MS
        JMP delay

get_ready_to_write:
        CALL get_ready
        IN R1
        ANI R1_WFT
        LXI H,WPROT
        JNZ fail
        MVI A,PLAIN_CLOCKS
        OUT W1
        MVI A,GAP_BYTE
        OUT W2
        RET

stop_chip:
        MVI A,W3_WCS + W3_WER
        OUT W3
        RET

; ---- Finding a sector.

; Waits for the ID of TRACK and SECTR, or fails with NOGO. Keeps HL.
; Returns [31] cycles after the third gap byte, with the chip counting bytes by the write clock.
find_id:
        MVI C,SEARCH_INDEXES + 1
        JMP index_passed
damaged_id:
        MVI A,1
        STA CRCID
next_id:
        IN R0
        ANI R0_IRQ
        JZ await_mark
index_passed:
        MVI A,W6_IRR + W6_DRR
        OUT W6
        DCR C
        JNZ await_mark
        LXI H,NOGO
        JMP fail
await_mark:
        CALL stop_chip
        MVI B,0
        MVI A,W3_RCS + W3_STT
        OUT W3
        EI
        HLT                     ; a mark, or the index
        IN R2
        CPI ID_MARK
        JNZ next_id
        HLT                     ; track
        IN R2
        MOV D,A
        IF NOT MINI
        HLT                     ; side, which must be 0
        IN R2
        MOV B,A
        HLT                     ; sector
        IN R2
        MOV E,A
        ENDIF
        MVI A,W3_STT + W3_CCW   ; a byte ahead, so that both CRC bytes are compared
        OUT W3
        HLT                     ; sector, or the size code, which must be 0
        IN R2
        IF MINI
        MOV E,A
        ELSE
        ORA B
        MOV B,A
        ENDIF
        HLT                     ; first CRC byte
        MVI A,W3_STT
        OUT W3
        LDA TRACK
        XRA D
        MOV D,A                 ; [43]
        HLT                     ; second CRC byte
        IN R1
        ANI R1_DER
        JNZ damaged_id
        MOV A,D
        STA WTRK                ; [49]
        HLT                     ; first gap byte
        LDA SECTR
        XRA E
        ORA D
        ORA B
        JNZ next_id             ; [39]
        HLT                     ; second gap byte
        IN R0
        ANI R0_IRQ              ; an index request ends every HLT at once, so the bytes would be wrong
        JNZ index_passed
        STA CRCID               ; [44]
        HLT                     ; third gap byte
        MVI A,W3_WCS + W3_STT
        OUT W3
        RET

; ---- READ.

read:   CALL get_ready
        MVI A,RETRIES + 1
        STA TRIES_LEFT
read_again:
        LXI H,BUFFER
        CALL find_id
        MVI B,READ_SKIP - 3
skip_splice:
        HLT
        DCR B
        JNZ skip_splice
        MVI A,W3_WCS
        OUT W3
        LDA SCTSZ
        SUI 2
        MOV B,A
        MVI A,W3_RCS + W3_STT
        OUT W3
        HLT                     ; a mark
        IN R2
        CPI DATA_MARK
        JNZ other_mark
take_byte:
        HLT
        IN R2
        MOV M,A
        INX H
        DCR B
        JNZ take_byte           ; [41]
        HLT                     ; the last byte but one
        IN R2
        MOV M,A
        INX H
        MVI A,W3_STT + W3_CCW
        OUT W3                  ; [43]
        HLT                     ; the last byte
        IN R2
        MOV M,A
        HLT                     ; first CRC byte
        MVI A,W3_STT
        OUT W3
        HLT                     ; second CRC byte
        IN R1
        ANI R1_DER
        MOV B,A
        IN R0
        ANI R0_IRQ
        ORA B
        RZ
        LXI H,CRCDT
        JMP retry
other_mark:
        CPI DELETED_MARK        ; the addendum: the contents of a deleted field are ignored
        LXI H,DELMK
        JZ fail
        LXI H,NOMRK
retry:  LDA TRIES_LEFT
        DCR A
        JZ fail
        STA TRIES_LEFT
        JMP read_again

; ---- WRITE and FRMAT.

; Lets B more gap bytes begin, then writes the sync bytes, mark D, E + 1 bytes from HL, and the CRC.
; HL moves on by C for each byte. Returns [31] cycles into the second CRC byte, with gap bytes to follow.
put_field:
        HLT
        DCR B
        JNZ put_field
        XRA A
        OUT W2
        MVI A,W3_STT + W3_WES   ; the gate opens with the first sync byte, if it is not open yet
        OUT W3
        MVI B,SYNC - 1          ; [57]
put_sync:
        HLT
        DCR B
        JNZ put_sync
        HLT                     ; the last sync byte
        MVI A,MARK_CLOCKS
        OUT W1
        MOV A,D
        OUT W2
        MVI A,W3_STT + W3_CCG
        OUT W3                  ; [53]
        HLT                     ; the mark
        MVI A,PLAIN_CLOCKS
        OUT W1
        MVI A,W3_STT
        OUT W3
        MOV A,M
        OUT W2                  ; [55]
put_byte:
        HLT
        DAD B                   ; B is 0
        MOV A,M
        OUT W2
        DCR E
        JNZ put_byte            ; [46]
        HLT                     ; the last byte
        MVI A,W3_STT + W3_CCW
        OUT W3
        HLT                     ; first CRC byte
        MVI A,GAP_BYTE
        OUT W2
        HLT                     ; second CRC byte
        MVI A,W3_STT
        OUT W3
        RET

; An index request in the middle of a field has spoilt it.
check_no_index:
        IN R0
        ANI R0_IRQ
        RZ
        LXI H,CRCDT
        JMP fail

write:  CALL get_ready_to_write
        LDA SCTSZ
        DCR A
        MOV E,A
        MVI D,DATA_MARK
        PUSH D
        LXI H,BUFFER
        CALL find_id
        POP D                   ; [41]
        HLT                     ; the fourth gap byte is over, and the fifth has begun
        LXI B,(GAP_2 - 5) * 256 + 1
        CALL put_field
        HLT                     ; one gap byte keeps the splice away from the CRC
        MVI A,W3_STT + W3_WER
        OUT W3
        HLT
        JMP check_no_index

; Assumed: FRMAT does the one track in TRACK, with whole sectors of E5.
format: CALL get_ready_to_write
        LDA TRACK
        STA NEW_ID
        MVI A,1
        STA NEW_ID + ID_BYTES / 2
        MVI A,W6_DRR            ; a request left from the command before would pass for the index
        OUT W6
        MVI A,W3_WCS + W3_STT + W3_WES + W3_IXS
        OUT W3
        MVI A,W6_IRR
        OUT W6
        EI
        HLT                     ; the index
        OUT W6
        HLT                     ; the second gap byte, since the first began with the index
        IF NOT MINI
        MVI B,GAP_0 - 2
lead_in:
        HLT
        DCR B
        JNZ lead_in
        XRA A
        OUT W2
        MVI B,SYNC
index_sync:
        HLT
        DCR B
        JNZ index_sync
        MVI A,INDEX_CLOCKS
        OUT W1
        MVI A,INDEX_MARK
        OUT W2                  ; [53]
        HLT                     ; the index mark
        MVI A,PLAIN_CLOCKS
        OUT W1
        MVI A,GAP_BYTE
        OUT W2
        HLT
        HLT                     ; the second gap byte
        ENDIF
        MVI B,GAP_1 - 3
next_sector:
        HLT                     ; the third gap byte
        LXI H,NEW_ID
        LXI D,ID_MARK * 256 + ID_BYTES - 1
        MVI C,1
        CALL put_field          ; [48]
        HLT                     ; the first gap byte
        LXI H,fill
        LXI D,DATA_MARK * 256 + SECTOR_BYTES - 1
        LXI B,(GAP_2 - 1) * 256
        CALL put_field          ; [51]
        HLT                     ; the first gap byte
        LXI H,NEW_ID + ID_BYTES / 2
        INR M
        HLT                     ; the second gap byte
        MOV A,M
        CPI SECTORS + 1
        MVI B,GAP_3 - 3
        JNZ next_sector
        CALL check_no_index
last_gap:
        HLT
        IN R0
        ANI R0_IRQ
        JZ last_gap
        JMP stop_chip

fill:   DB 0E5H
