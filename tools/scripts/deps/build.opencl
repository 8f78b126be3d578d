opencl-c-headers
