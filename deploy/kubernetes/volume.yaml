# The results. Deleting this claim deletes them.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: skerry-out
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 10Gi
