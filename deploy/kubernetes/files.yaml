# A way to the volume for `kubectl cp`, which needs a `tar` that Skerry's image lacks:
#
#     kubectl apply -f files.yaml && kubectl wait --for=condition=Ready pod/skerry-files
#     kubectl cp j120.sm.zip skerry-files:/out/
#     kubectl cp skerry-files:/out results
#     kubectl delete -f files.yaml
#
# The volume is on one node at a time, so use this pod only while no coordinator runs.
apiVersion: v1
kind: Pod
metadata:
  name: skerry-files
spec:
  restartPolicy: Never
  automountServiceAccountToken: false
  terminationGracePeriodSeconds: 1
  securityContext:
    runAsNonRoot: true
    runAsUser: 65532
    fsGroup: 65532
    seccompProfile:
      type: RuntimeDefault
  containers:
    - name: files
      image: busybox:1.37
      command: [sleep, "3600"]
      securityContext:
        allowPrivilegeEscalation: false
        capabilities:
          drop: [ALL]
      volumeMounts:
        - name: out
          mountPath: /out
  volumes:
    - name: out
      persistentVolumeClaim:
        claimName: skerry-out
