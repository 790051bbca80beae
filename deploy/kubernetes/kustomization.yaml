# Name your image below, put instances.zip beside this file, edit experiment.toml, and then:
#
#     (umask 077 && openssl rand -hex 32 > token)
#     kubectl apply -f volume.yaml
#     kubectl apply --server-side -k .
#
# volume.yaml is not among the resources, so `kubectl delete -k .` leaves the results.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - service.yaml
  - coordinator.yaml
  - workers.yaml

images:
  - name: skerry
    newName: registry.example.org/skerry
    newTag: 0.1.0

# A Job's pods cannot be changed, so the names that they refer to must not follow the content.
generatorOptions:
  disableNameSuffixHash: true

# A ConfigMap holds 1 MiB. Without --server-side, kubectl copies it into an annotation, which holds
# about 190 KiB of zip. Put a larger suite on the volume with files.yaml, and drop it from here.
configMapGenerator:
  - name: skerry-study
    files:
      - experiment.toml
      - instances.zip

secretGenerator:
  - name: skerry-token
    files:
      - token

labels:
  - pairs:
      app.kubernetes.io/name: skerry
    includeSelectors: false
    includeTemplates: true
