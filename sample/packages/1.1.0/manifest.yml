name: security_detection_engine
title: Sample rules of rulegraft
version: 1.1.0
