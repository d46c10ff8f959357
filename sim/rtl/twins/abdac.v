// The AP7000's audio bitstream DAC: one stereo sample each 256 ticks of the generic clock.
module abdac (
    input clk,
    input reset,

    input [4:0] address,
    input write,
    input [31:0] write_data,
    output reg [31:0] read_data,
    output irq,

    input tick,  // An edge of the generic clock.
    output reg enabled,
    output reg written,  // SDR holds a sample that has not been taken.
    output reg taken,  // The last tick took a sample,
    output reg fresh,  // which had been written since the one before.
    output reg signed [15:0] sample0,
    output reg signed [15:0] sample1,
    output [1:0] bitstream
);
    localparam SDR = 5'h00, CR = 5'h08, IMR = 5'h0c, IER = 5'h10, IDR = 5'h14, ICR = 5'h18,
        ISR = 5'h1c;
    localparam UNDERRUN = 28, TX_READY = 29, SWAP = 30, EN = 31;

    reg [31:0] data;
    reg swap;
    reg [TX_READY:UNDERRUN] mask, status;
    reg [7:0] divider;

    wire [TX_READY:UNDERRUN] flags = write_data[TX_READY:UNDERRUN];
    wire due = enabled && tick && divider == 8'd255;

    assign irq = |(status & mask);

    always @* begin
        case (address)
            SDR: read_data = data;
            CR: read_data = {enabled, swap, 30'd0};
            IMR: read_data = {2'd0, mask, 28'd0};
            ISR: read_data = {2'd0, status, 28'd0};
            default: read_data = 0;
        endcase
    end

    always @(posedge clk) begin
        if (tick) taken <= due;
        if (enabled && tick) divider <= divider + 1;
        if (due) begin
            fresh <= written;
            written <= 0;
            status[TX_READY] <= 1;
            if (!written) status[UNDERRUN] <= 1;
            {sample1, sample0} <= swap ? {data[15:0], data[31:16]} : data;
        end
        if (write)
            case (address)
                SDR: begin
                    data <= write_data;
                    written <= 1;
                    status[TX_READY] <= 0;
                end
                CR: begin
                    enabled <= write_data[EN];
                    swap <= write_data[SWAP];
                    if (!write_data[EN]) begin
                        divider <= 0;
                        status[TX_READY] <= 0;
                        {sample1, sample0} <= 0;
                    end
                end
                IER: mask <= mask | flags;
                IDR: mask <= mask & ~flags;
                ICR: status <= status & ~flags;
                default: ;
            endcase
        if (reset)
            {data, written, swap, mask, status, divider, enabled, taken, fresh, sample0, sample1} <= 0;
    end

    // 128 bits for each sample.
    wire clear = reset || !enabled;
    wire step = tick && divider[0];
    sigma_delta channel0 (.clk, .clear, .step, .level(sample0), .bitstream(bitstream[0]));
    sigma_delta channel1 (.clk, .clear, .step, .level(sample1), .bitstream(bitstream[1]));
endmodule
