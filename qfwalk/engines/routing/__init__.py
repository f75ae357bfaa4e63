"""A circuit's qubits placed on a device, and moved so that its gates can act."""
