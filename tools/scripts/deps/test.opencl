ocl-icd-libopencl1
oclgrind [!trixie]
pocl-opencl-icd
