// One 32-pin port of the AP7000's parallel I/O controller.
module pio (
    input clk,
    input reset,

    input [7:0] address,
    input read,
    input write,
    input [31:0] write_data,
    output reg [31:0] read_data,
    output irq,

    input tick,  // A rising edge of the port's clock,
    input half,  // and the falling one after it.
    input [31:0] present,  // The pins that this port has.
    input [31:0] pads,
    input [31:0] a_level, a_drive, b_level, b_drive,  // From peripherals A and B.
    output [31:0] level,
    output [31:0] drive,
    output [31:0] pull_up,
    output reg [31:0] psr, absr, ifsr, imr
);
    localparam PER = 8'h00, PDR = 8'h04, PSR = 8'h08, OER = 8'h10, ODR = 8'h14, OSR = 8'h18,
        IFER = 8'h20, IFDR = 8'h24, IFSR = 8'h28, SODR = 8'h30, CODR = 8'h34, ODSR = 8'h38,
        PDSR = 8'h3c, IER = 8'h40, IDR = 8'h44, IMR = 8'h48, ISR = 8'h4c, MDER = 8'h50,
        MDDR = 8'h54, MDSR = 8'h58, PUDR = 8'h60, PUER = 8'h64, PUSR = 8'h68, ASR = 8'h70,
        BSR = 8'h74, ABSR = 8'h78, OWER = 8'ha0, OWDR = 8'ha4, OWSR = 8'ha8;

    reg [31:0] osr, odsr, pdsr, isr, mdsr, pusr, owsr;
    reg [31:0] sampled;

    wire [31:0] bits = write_data & present;
    wire [31:0] driven = psr & osr | ~psr & (absr & b_drive | ~absr & a_drive);
    assign level = psr & odsr | ~psr & (absr & b_level | ~absr & a_level);
    assign drive = driven & ~(mdsr & level);
    assign pull_up = ~pusr;
    assign irq = |(isr & imr);

    // A filtered pin must keep its level from the rising edge to the falling one.
    wire [31:0] changed = (pads ^ pdsr) & ({32{tick}} & ~ifsr | {32{half}} & ~(pads ^ sampled));

    always @* begin
        case (address)
            PSR: read_data = psr;
            OSR: read_data = osr;
            IFSR: read_data = ifsr;
            ODSR: read_data = odsr;
            PDSR: read_data = pdsr;
            IMR: read_data = imr;
            ISR: read_data = isr;
            MDSR: read_data = mdsr;
            PUSR: read_data = pusr;
            ABSR: read_data = absr;
            OWSR: read_data = owsr;
            default: read_data = 0;
        endcase
    end

    always @(posedge clk) begin
        if (tick) sampled <= pads;
        pdsr <= pdsr ^ changed;
        isr <= (read && address == ISR ? 0 : isr) | changed;
        if (write)
            case (address)
                PER: psr <= psr | bits;
                PDR: psr <= psr & ~bits;
                OER: osr <= osr | bits;
                ODR: osr <= osr & ~bits;
                IFER: ifsr <= ifsr | bits;
                IFDR: ifsr <= ifsr & ~bits;
                SODR: odsr <= odsr | bits;
                CODR: odsr <= odsr & ~bits;
                ODSR: odsr <= odsr & ~owsr | bits & owsr;
                IER: imr <= imr | bits;
                IDR: imr <= imr & ~bits;
                MDER: mdsr <= mdsr | bits;
                MDDR: mdsr <= mdsr & ~bits;
                PUDR: pusr <= pusr | bits;
                PUER: pusr <= pusr & ~bits;
                BSR: absr <= absr | bits;
                ASR: absr <= absr & ~bits;
                OWER: owsr <= owsr | bits;
                OWDR: owsr <= owsr & ~bits;
                default: ;
            endcase
        if (reset) begin
            psr <= present;
            {osr, ifsr, odsr, pdsr, imr, isr, mdsr, pusr, absr, owsr, sampled} <= 0;
        end
    end
endmodule
