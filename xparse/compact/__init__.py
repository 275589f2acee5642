"""The compact parser, whose networks run in ONNX Runtime. No torch."""
