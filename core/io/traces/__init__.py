"""Reading sequencer traces in ABI and SCF format."""
