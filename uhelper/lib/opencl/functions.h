/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The functions that we use; define DRIVER_FUNCTION() and include this. */
DRIVER_FUNCTION(clBuildProgram);
DRIVER_FUNCTION(clCreateBuffer);
DRIVER_FUNCTION(clCreateCommandQueue);
DRIVER_FUNCTION(clCreateContext);
DRIVER_FUNCTION(clCreateKernel);
DRIVER_FUNCTION(clCreateProgramWithSource);
DRIVER_FUNCTION(clEnqueueFillBuffer);
DRIVER_FUNCTION(clEnqueueMapBuffer);
DRIVER_FUNCTION(clEnqueueNDRangeKernel);
DRIVER_FUNCTION(clEnqueueReadBuffer);
DRIVER_FUNCTION(clEnqueueUnmapMemObject);
DRIVER_FUNCTION(clEnqueueWriteBuffer);
DRIVER_FUNCTION(clFinish);
DRIVER_FUNCTION(clFlush);
DRIVER_FUNCTION(clGetDeviceIDs);
DRIVER_FUNCTION(clGetDeviceInfo);
DRIVER_FUNCTION(clGetKernelWorkGroupInfo);
DRIVER_FUNCTION(clGetPlatformIDs);
DRIVER_FUNCTION(clGetProgramBuildInfo);
DRIVER_FUNCTION(clReleaseCommandQueue);
DRIVER_FUNCTION(clReleaseContext);
DRIVER_FUNCTION(clReleaseEvent);
DRIVER_FUNCTION(clReleaseKernel);
DRIVER_FUNCTION(clReleaseMemObject);
DRIVER_FUNCTION(clReleaseProgram);
DRIVER_FUNCTION(clSetKernelArg);
DRIVER_FUNCTION(clWaitForEvents);

#undef DRIVER_FUNCTION
