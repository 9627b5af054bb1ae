"""Reading sequencer traces (ABI and SCF) and FASTQ."""
