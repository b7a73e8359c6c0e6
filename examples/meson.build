# Each example is built here; examples/run starts one.
