ocl-icd-libopencl1
oclgrind
pocl-opencl-icd
