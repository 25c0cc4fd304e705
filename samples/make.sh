#!/bin/bash
# Makes thimble.hevc: a drawn, dimpled cone that turns in front of a colour wash, coded by our own encoder.
set -euo pipefail
cd "$(dirname "$0")/.."
shape="st(0,(X-320)/(70+(Y-50)*0.2)); st(1,gt(Y,50+40*(1-sqrt(max(1-ld(0)^2,0))))*lt(Y,310)*lt(abs(ld(0)),1))"
dimples="cos(14*asin(clip(ld(0),-1,1))+N/4)*cos(Y/4)*lt(Y,268)"
luma="$shape; if(ld(1), 175-70*abs(ld(0)+0.3)+32*$dimples, 70+Y/5+10*sin(X/40+Y/25))"
ffmpeg -v error -f lavfi -i "nullsrc=s=640x360:r=25,format=yuv444p,geq=lum='$luma':cb='$shape; if(ld(1),104,160-Y/12)':cr='$shape; if(ld(1),142,100+X/20)'" -frames:v 25 -pix_fmt yuv420p -f yuv4mpegpipe - |
  npm run -s thimble -- encode - -o samples/thimble.hevc --qp 30 --preset best --hash md5
